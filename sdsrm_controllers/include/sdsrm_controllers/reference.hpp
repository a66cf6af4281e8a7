// The pose that the spring pulls towards, and how fast it may change.
#pragma once

#include <optional>

#include "sdsrm_controllers/geometry.hpp"
#include "sdsrm_controllers/parameters.hpp"

namespace sdsrm_controllers {

/// 1/s. A gap closes within a few tenths of a second, yet a sender's jitter is smoothed away.
inline constexpr double kClosingRate = 10.0;

/// Follows a target that keeps the limits without lag, and any other within the limits.
class ReferenceLimiter {
 public:
  explicit ReferenceLimiter(const ControlParameters& parameters) noexcept;

  void rest_at(const Pose& pose) noexcept;
  void follow(const Pose& pose, const Vector6& twist, double dt) noexcept;

  /// Comes to rest near `tool`, so that a blocked arm does not leap when it is let go.
  void retreat_to(const Pose& tool) noexcept;
  void cancel_retreat() noexcept { retreat_.reset(); }
  void come_to_rest(double dt) noexcept;

  const Pose& pose() const noexcept { return pose_; }
  Vector6 twist() const noexcept;
  Vector6 acceleration() const noexcept;

 private:
  /// The linear or the angular velocity of the reference, under its limits.
  struct Rate {
    double max_speed;
    double max_acceleration;
    double approach_speed;
    double near;
    Vector3 velocity = Vector3::Zero();
    Vector3 acceleration = Vector3::Zero();
    Vector3 closing = Vector3::Zero();

    /// Takes the target's velocity, plus what closes the gap. Returns the cycle's mean.
    Vector3 follow(Vector3 gap, const Vector3& target_velocity, double dt) noexcept;
    Vector3 brake(double dt) noexcept;
    /// Accelerates towards the wanted velocity. Returns the cycle's mean.
    Vector3 steer(const Vector3& wanted, double dt) noexcept;
  };

  void approach(const Pose& pose, const Vector6& twist, double dt) noexcept;

  Rate linear_;
  Rate angular_;
  Pose pose_;
  std::optional<Pose> retreat_;
};

}  // namespace sdsrm_controllers
