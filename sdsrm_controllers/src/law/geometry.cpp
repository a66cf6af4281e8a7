#include "sdsrm_controllers/geometry.hpp"

#include <cmath>

namespace sdsrm_controllers {

Vector3 clipped(const Vector3& vector, double length) noexcept {
  const double actual = vector.norm();
  return actual <= length ? vector : Vector3(vector * (length / actual));
}

PoseGap pose_gap(const Pose& target, const Pose& pose) noexcept {
  const Eigen::AngleAxisd turn(target.orientation * pose.orientation.conjugate());
  return {target.position - pose.position, turn.angle() * turn.axis()};
}

Pose moved(const Pose& pose, const Vector3& linear, const Vector3& angular,
           double duration) noexcept {
  const Eigen::AngleAxisd turn(angular.norm() * duration, angular.normalized());
  return {pose.position + duration * linear, (turn * pose.orientation).normalized()};
}

}  // namespace sdsrm_controllers
