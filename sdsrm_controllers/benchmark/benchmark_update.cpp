// Times one cycle: the model, the check of a command, and the law. It fails above the target.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "sdsrm_controllers/controller.hpp"
#include "test_arm.hpp"

namespace {

constexpr int kCycles = 200000;
constexpr double kPeriod = 0.001;           // s
constexpr double kTargetPercentile = 30.0;  // us: a tenth of what the arm allows

}  // namespace

int main() {
  using namespace sdsrm_controllers;
  using Clock = std::chrono::steady_clock;

  ArmModel model(describe_test_arm());
  ControlParameters parameters;
  parameters.friction.fill(0.5);
  ImpedanceController controller(model.limits(), parameters,
                                 model.evaluate(kHome, JointVector::Zero()));
  // Each joint swings at its own frequency, so that no two cycles see the same state.
  const Eigen::Array<double, kJointCount, 1> paces{0.7, 0.83, 0.97, 1.13, 1.29, 1.41, 1.57};
  std::vector<double> times(kCycles);
  for (int cycle = 0; cycle < kCycles; ++cycle) {
    const auto phases = (paces * (cycle * kPeriod)).eval();
    const JointVector positions = kHome.array() + 0.4 * phases.sin();
    const JointVector velocities = 0.4 * paces * phases.cos();

    const auto start = Clock::now();
    const ArmState& state = model.evaluate(positions, velocities);
    Command command = command_to(state.pose);
    command.twist = state.jacobian * velocities;
    command.joints = positions;
    command.wrench.setOnes();
    controller.command(command);
    controller.update(state, kPeriod);
    times[cycle] = std::chrono::duration<double, std::micro>(Clock::now() - start).count();
  }

  std::sort(times.begin(), times.end());
  const auto percentile = [&](double share) { return times[std::lround(share * (kCycles - 1))]; };
  std::printf("%d cycles, in us: median %.1f, 99%% %.1f, 99.9%% %.1f, worst %.1f\n", kCycles,
              percentile(0.5), percentile(0.99), percentile(0.999), times.back());
  const bool met = percentile(0.99) <= kTargetPercentile;
  std::printf("Target, 99%% within %.0f us: %s\n", kTargetPercentile, met ? "met" : "MISSED");
  return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
