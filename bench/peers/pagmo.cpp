// pagmo's particle swarm on one of the benchmark's problems. Prints particles a second.
// usage: pagmo patch|wave SWARM ITERATIONS RUNS < rows
#include <pagmo/algorithms/pso.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include <chrono>
#include <cmath>
#include <iostream>
#include <string>
#include <vector>

using Point = pagmo::vector_double;
using Bounds = std::pair<Point, Point>;

// One array a column, with all that depends on the data alone already computed, so that the loops vectorise.
static std::vector<Point> columns;

struct Patch {
  static constexpr size_t width = 4;
  Bounds get_bounds() const { return {Point(5, 0.0), {1, 2000, 20, 20, 2000}}; }
  Point fitness(const Point &b) const {
    const double *slimness = columns[0].data(), *logThickness = columns[1].data();
    const double *logInverseEps = columns[2].data(), *target = columns[3].data();
    double loss = 0;
    for (size_t row = 0, rows = columns[0].size(); row < rows; row++) {
      double fringe = b[0] + b[1] * std::exp(b[2] * logThickness[row]) + b[4] * std::exp(b[3] * logInverseEps[row]);
      loss += std::abs(target[row] / (slimness[row] + fringe) - 1);
    }
    return {loss};
  }
};

struct Wave {
  static constexpr size_t width = 2;
  Bounds get_bounds() const { return {Point(4, 0.0), {10, 2, 20, 6.3}}; }
  Point fitness(const Point &b) const {
    const double *x = columns[0].data(), *y = columns[1].data();
    double loss = 0;
    for (size_t row = 0, rows = columns[0].size(); row < rows; row++) {
      double error = b[0] * std::exp(-b[1] * x[row]) * std::sin(b[2] * x[row] + b[3]) - y[row];
      loss += error * error;
    }
    return {loss};
  }
};

template <class Problem> double rate(unsigned swarm, unsigned iterations, unsigned runs) {
  columns.resize(Problem::width);
  double cell;
  for (size_t read = 0; std::cin >> cell; read++) columns[read % Problem::width].push_back(cell);
  const unsigned inertiaVariant = 1, globalBest = 1;
  double scored = 0;
  const auto began = std::chrono::steady_clock::now();
  for (unsigned run = 0; run < runs; run++) {
    pagmo::pso search(iterations - 1, 0.7, 1.494, 1.494, 0.5, inertiaVariant, globalBest, 4, false, run);
    scored += search.evolve(pagmo::population(pagmo::problem(Problem{}), swarm, run)).get_problem().get_fevals();
  }
  return scored / std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

int main(int count, char **args) {
  if (count != 5) return 2;
  const auto measure = std::string(args[1]) == "patch" ? rate<Patch> : rate<Wave>;
  std::cout << measure(std::stoul(args[2]), std::stoul(args[3]), std::stoul(args[4])) << "\n";
}
