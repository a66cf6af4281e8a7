// The stiffness and the commanded wrench in force. Neither may jump.
#pragma once

#include "sdsrm_controllers/parameters.hpp"
#include "sdsrm_controllers/stiffness.hpp"

namespace sdsrm_controllers {

/// Moves each to its target within the rate limits, and keeps it there.
class Ramps {
 public:
  explicit Ramps(const ControlParameters& parameters) noexcept;

  void set_target(const Matrix3& linear, const Matrix3& angular, const Vector6& wrench) noexcept;

  /// Ramps to the hold stiffness, and no wrench.
  void hold() noexcept;

  /// Ramps to zero. The wrench keeps in step with the stiffness, so a free arm never pushes.
  void fade() noexcept;

  void advance(double dt) noexcept;

  const Matrix3& linear() const noexcept { return linear_.value(); }
  const Matrix3& angular() const noexcept { return angular_.value(); }
  const Vector6& wrench() const noexcept { return wrench_; }
  bool is_limp() const noexcept { return linear().isZero(0.0) && angular().isZero(0.0); }

 private:
  ControlParameters parameters_;
  StiffnessRamp linear_;
  StiffnessRamp angular_;
  Vector6 wrench_ = Vector6::Zero();
  Vector6 wanted_wrench_ = Vector6::Zero();
  bool is_fading_ = false;
};

}  // namespace sdsrm_controllers
