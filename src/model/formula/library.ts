// The functions that are written in the language itself. A peak has the given area, whatever the sign of its width.

export const LIBRARY: Readonly<Record<string, string>> = {
  gaussian: 'gaussian(x, area, center, sigma) := area/(sqrt(2*pi)*abs(sigma))*exp(-((x - center)/sigma)^2/2)',
  lorentzian: 'lorentzian(x, area, center, gamma) := area*abs(gamma)/pi/((x - center)^2 + gamma^2)',
  voigt: 'voigt(x, area, center, sigma, gamma) := area*voigt_profile(x - center, abs(sigma), abs(gamma))',
  // As in lmfit: both shapes have the half width sigma at half their height.
  pseudovoigt: `pseudovoigt(x, area, center, sigma, fraction) :=
    area*((1 - fraction)*gaussian(x, 1, center, sigma/sqrt(2*ln(2))) + fraction*lorentzian(x, 1, center, sigma))`,
  // A Gaussian convolved with exp(−x/tau). Each form of it overflows where the other is taken.
  expgaussian: `expgaussian(x, area, center, sigma, tau) := area/(2*tau)*if((x - center)/sigma > sigma/tau,
    exp((sigma/tau)^2/2 - (x - center)/tau)*erfc((sigma/tau - (x - center)/sigma)/sqrt(2)),
    exp(-((x - center)/sigma)^2/2)*erfcx(abs(sigma/tau - (x - center)/sigma)/sqrt(2)))`,
  // The series keeps the slope's digits near 0.
  sinc: 'sinc(x) := if(abs(x) < 0.01, 1 - x^2/6*(1 - x^2/20), sin(x)/x)',
  numpy_sinc: 'numpy_sinc(x) := sinc(pi*x)',
  round: 'round(x) := sign(x)*floor(abs(x) + 0.5)',
};
