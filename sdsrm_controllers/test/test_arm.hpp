// The arm of arm.urdf, for the tests and the benchmark.
#pragma once

#include <fstream>
#include <sstream>

#include "sdsrm_controllers/arm_model.hpp"
#include "sdsrm_controllers/command.hpp"

namespace sdsrm_controllers {

inline const JointVector kHome{0.0, -0.8, 0.0, -2.4, 0.0, 1.6, 0.8};

inline ArmDescription describe_test_arm() {
  std::ostringstream urdf;
  urdf << std::ifstream(SDSRM_TEST_URDF).rdbuf();
  ArmDescription description;
  description.urdf = urdf.str();
  description.joints = {"joint1", "joint2", "joint3", "joint4", "joint5", "joint6", "joint7"};
  description.tool_frame = "tool";
  return description;
}

/// A sound command to rest at `pose`, with full stiffness matrices.
inline Command command_to(const Pose& pose) {
  const Matrix3 shape{{1.0, 0.2, 0.1}, {0.2, 0.7, 0.0}, {0.1, 0.0, 0.4}};
  return {pose, Vector6::Zero(), 1000.0 * shape, 100.0 * shape};
}

}  // namespace sdsrm_controllers
