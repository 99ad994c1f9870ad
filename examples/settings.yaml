# Swarm settings on Setup 4, each with the paper's 25 particles and 100 iterations. Table 1 is one of the combinations.
setup: 4
seeds: 200
target: 0.283791 # the loss of the published coefficients
vary:
  c1: [0.5, 1, 1.494, 2, 2.5]
  c2: [0.25, 0.5, 1, 1.494, 2]
  inertia-start: [0.5, 0.7, 0.95]
  inertia-end: [0.2, 0.4, 0.7]
  speed-limit: [none, 0.2]
  boundary: [reflecting, absorbing, damping]
  topology: [global, ring]
