// From the reference and the arm's state to a wrench, and from that to joint torques.
#pragma once

#include <optional>

#include "sdsrm_controllers/arm.hpp"
#include "sdsrm_controllers/parameters.hpp"
#include "sdsrm_controllers/ramps.hpp"
#include "sdsrm_controllers/reference.hpp"

namespace sdsrm_controllers {

/// A spring and a damper at the tool, and a posture in the null space.
class ImpedanceLaw {
 public:
  explicit ImpedanceLaw(const ControlParameters& parameters) noexcept : parameters_(parameters) {}

  /// The joint torques in Nm, without Coriolis and gravity. NaN if the mass matrix is not SPD.
  /// `pull` is the joint acceleration towards the posture.
  JointVector torques(const ArmState& state, const ReferenceLimiter& reference, const Ramps& ramps,
                      const JointVector& pull, bool tracking, double dt) noexcept;

  void miss_cycle(double dt) noexcept { missed_ += dt; }

  /// What the last cycle asked for at the tool, in N and Nm.
  const Vector6& wrench() const noexcept { return wrench_; }

 private:
  Vector6 smooth_feedforward(const ArmState& state, const ReferenceLimiter& reference,
                             bool tracking, double dt) noexcept;
  Vector6 spring(const PoseGap& error, const Matrix3& linear,
                 const Matrix3& angular) const noexcept;
  Vector6 clip(const Vector6& wrench) const noexcept;

  ControlParameters parameters_;
  Vector6 feedforward_ = Vector6::Zero();
  std::optional<Jacobian> last_jacobian_;
  double missed_ = 0.0;  ///< s, since that Jacobian's cycle
  Vector6 wrench_ = Vector6::Zero();
};

}  // namespace sdsrm_controllers
