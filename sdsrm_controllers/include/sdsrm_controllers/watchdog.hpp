// Carries late commands forward to the present, and notices when they have stopped.
#pragma once

#include <optional>

#include "sdsrm_controllers/geometry.hpp"
#include "sdsrm_controllers/parameters.hpp"

namespace sdsrm_controllers {

/// s. A command's rate of change is a mean over about this long, so a burst of commands is no jolt.
inline constexpr double kRateSmoothing = 0.002;

struct Target {
  Pose pose;
  Vector6 twist = Vector6::Zero();
};

/// Keeps the newest command until it is `command_timeout` old, and says where it is by now.
class Watchdog {
 public:
  explicit Watchdog(const ControlParameters& parameters) noexcept;

  /// Takes a command that is `age` seconds old. False if a newer one has overtaken it.
  bool feed(const Target& target, double age) noexcept;

  void clear() noexcept;

  /// This cycle's target, or none once the sender is silent.
  std::optional<Target> advance(double dt) noexcept;

 private:
  /// A command, and the acceleration that led up to it.
  struct Prediction {
    Target target;
    Vector6 acceleration;
    double age;  ///< s from the stamp to the next cycle

    Target now() const noexcept;
  };

  Vector6 estimate_acceleration(const Vector6& twist, double interval) noexcept;
  Vector6 without_step(const Vector6& twist, double dt) noexcept;
  Vector6 within_acceleration(const Vector6& values, double factor) const noexcept;

  double timeout_;
  double max_linear_acceleration_;
  double max_angular_acceleration_;
  std::optional<Prediction> newest_;
  std::optional<Prediction> followed_;  ///< in the last cycle
  Vector6 mean_acceleration_ = Vector6::Zero();
  Vector6 misprediction_ = Vector6::Zero();
};

}  // namespace sdsrm_controllers
