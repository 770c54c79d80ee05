// A starter planner. Play it with: g++ -O2 examples/starter.cpp -o mine && npm start -- --planner text:./mine
//
// It reads the organisers' plain text, and flies to each required target slowly enough to hit it exactly.
// It tries random speeds until its time is up, and prints each better plan. Points are complex numbers.
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <random>
#include <vector>

using Point = std::complex<double>;

// The thrust that puts the mass on the target within this step, or NaN.
// At time s the mass can be anywhere at a distance of s*s/2 from where it would coast to.
double computeHitAngle(Point offset, Point velocity) {
  auto isInside = [&](double s) { return std::norm(offset - velocity * s) < s * s * s * s / 4; };
  // The latest crossing brakes the most.
  for (int i = 50; i > 0; i--) {
    double early = (i - 1) / 50.0, late = i / 50.0;
    if (isInside(early) == isInside(late)) continue;
    for (int round = 0; round < 30; round++) {
      double middle = (early + late) / 2;
      (isInside(middle) == isInside(early) ? early : late) = middle;
    }
    return std::arg(offset - velocity * late);
  }
  return NAN;
}

// Fills in a plan, and returns its hits. On the way to target i it counts on braking[i] of full thrust to stop.
int fly(const std::vector<Point>& targets, const std::vector<double>& braking, std::vector<double>& plan) {
  Point position, velocity;
  int hits = 0;
  for (double& angle : plan) {
    int next = hits % targets.size();
    Point offset = targets[next] - position, left = offset - velocity;
    angle = computeHitAngle(offset, velocity);
    if (std::isnan(angle)) angle = std::arg(left * std::sqrt(2 * braking[next] / (std::abs(left) + 0.5)) - velocity);
    else hits++;
    Point thrust = std::polar(1.0, angle);
    position += velocity + thrust / 2.0;
    velocity += thrust;
  }
  return hits;
}

double setting(const char* name, double fallback) {
  return std::getenv(name) ? std::atof(std::getenv(name)) : fallback;
}

int main() {
  auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(setting("SLALOM_SECONDS", 1));
  double radius, x, y;
  int numRequired, numOptional, numSteps;
  std::cin >> radius >> numRequired >> numOptional >> numSteps;
  std::vector<Point> required;
  for (int i = 0; i < numRequired && std::cin >> x >> y; i++) required.emplace_back(x, y);

  std::mt19937 random(static_cast<unsigned>(setting("SLALOM_SEED", 1)));
  std::vector<double> best(numRequired, 0.5), braking = best, plan(numSteps);
  int mostHits = -1;
  do {
    int hits = fly(required, braking, plan);
    if (hits > mostHits) {
      for (int i = 0; i < numSteps; i++) std::printf("%c%.17g", i ? ',' : '[', plan[i]);
      std::puts("]");
      std::fflush(stdout);
      mostHits = hits;
      best = braking;
    }
    braking = best;
    braking[random() % numRequired] = std::uniform_real_distribution<>(0.3, 1.5)(random);
  } while (std::chrono::steady_clock::now() < deadline);
}
