// The arm's kinematics and dynamics, from its URDF.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "sdsrm_controllers/arm.hpp"

namespace sdsrm_controllers {

/// What the arm carries beyond the URDF.
struct Payload {
  double mass = 0.0;                         ///< kg
  std::string frame;                         ///< of the next two; empty for the tool frame
  Vector3 center_of_mass = Vector3::Zero();  ///< m
  Matrix3 inertia = Matrix3::Zero();         ///< kg m^2, about the centre of mass
};

struct ArmDescription {
  std::string urdf;                 ///< the text, not a path
  std::vector<std::string> joints;  ///< from base to tool; all others are locked at zero
  std::string tool_frame;
  std::string base_frame;                           ///< empty for the first joint's parent
  JointVector rotor_inertia = JointVector::Zero();  ///< kg m^2
  Payload payload;
};

class ArmModel {
 public:
  /// Throws std::invalid_argument with the name of the joint, frame or number that is wrong.
  explicit ArmModel(const ArmDescription& description);
  ~ArmModel();

  /// The state at `positions` in rad and `velocities` in rad/s. It does not allocate.
  const ArmState& evaluate(const JointVector& positions, const JointVector& velocities) noexcept;

  const JointLimits& limits() const noexcept { return limits_; }
  const std::string& base_frame() const noexcept { return base_frame_; }

 private:
  // Pinocchio's headers take long to compile, so only one file sees them.
  struct Dynamics;
  std::unique_ptr<Dynamics> dynamics_;
  JointLimits limits_;
  std::string base_frame_;
  ArmState state_;
};

}  // namespace sdsrm_controllers
