// The Jacobian's damped pseudo-inverse.
#pragma once

#include <Eigen/Cholesky>

#include "sdsrm_controllers/arm.hpp"

namespace sdsrm_controllers {

// Along a direction with a smaller singular value, the tool counts as unable to move.
inline constexpr double kSingularValue = 0.0005;

/// The joint motion nearest to `preferred` that gives `tool_motion`:
/// dq = p + J^T (J J^T + s^2 I)^-1 (v - J p). With v = 0 that is p's part in the null space.
inline JointVector joint_motion(const Jacobian& jacobian, const Vector6& tool_motion,
                                const JointVector& preferred) noexcept {
  Matrix6 damped = jacobian.lazyProduct(jacobian.transpose());
  damped.diagonal().array() += kSingularValue * kSingularValue;
  const Vector6 weights = damped.llt().solve(Vector6(tool_motion - jacobian * preferred));
  return preferred + jacobian.transpose() * weights;
}

}  // namespace sdsrm_controllers
