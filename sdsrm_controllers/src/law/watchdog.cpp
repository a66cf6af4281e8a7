#include "sdsrm_controllers/watchdog.hpp"

#include <algorithm>

namespace sdsrm_controllers {
namespace {

// s. The twist's rate of change is extrapolated for this long. Then it is undone over as long
// again, so that a sender that has died leaves the arm no faster than it last asked.
constexpr double kAccelerationHorizon = 0.02;
// Of the acceleration limits. It corrects a mispredicted twist without a jolt.
constexpr double kCorrectionShare = 0.07;
constexpr double kCorrectionTime = 0.08;  // s. What would take longer is corrected at once.
// s. Stamps that are closer than this are the same instant, whatever rounding says.
constexpr double kSameInstant = 1e-9;

}  // namespace

// v(t) = v + a g(t), where g(t) = t up to the horizon, and is back at 0 at twice that.
// The pose moves by the mean of v.
Target Watchdog::Prediction::now() const noexcept {
  if (age == 0.0) {
    return target;
  }
  const double rising = std::min(age, kAccelerationHorizon);
  const double falling = std::min(age - rising, kAccelerationHorizon);
  const double mean_g = (0.5 * rising * rising + (rising - 0.5 * falling) * falling) / age;
  const Vector6 mean = target.twist + mean_g * acceleration;
  return {moved(target.pose, mean.head<3>(), mean.tail<3>(), age),
          target.twist + (rising - falling) * acceleration};
}

Watchdog::Watchdog(const ControlParameters& parameters) noexcept
    : timeout_(parameters.command_timeout),
      max_linear_acceleration_(parameters.max_linear_acceleration),
      max_angular_acceleration_(parameters.max_angular_acceleration) {}

bool Watchdog::feed(const Target& target, double age) noexcept {
  Vector6 acceleration = Vector6::Zero();
  if (!newest_) {
    // While the first command was on its way, the arm is assumed to have been at rest.
    followed_ = {{target.pose}, Vector6::Zero(), age};
  } else {
    const double interval = newest_->age - age;
    if (interval < -kSameInstant) {
      return false;
    }
    acceleration = estimate_acceleration(target.twist, interval);
  }
  newest_ = {target, acceleration, age};
  return true;
}

void Watchdog::clear() noexcept {
  newest_.reset();
  followed_.reset();
  mean_acceleration_.setZero();
  misprediction_.setZero();
}

std::optional<Target> Watchdog::advance(double dt) noexcept {
  if (!newest_ || newest_->age > timeout_ - 0.5 * dt) {
    clear();
    return std::nullopt;
  }
  Target target = newest_->now();
  target.twist = without_step(target.twist, dt);
  newest_->age += dt;
  followed_ = newest_;
  return target;
}

// What this change of twist and the earlier ones agree on, so that a step is not prolonged.
// Their mean is a += (dv - a dt) / (dt + tau): a low-pass of dv/dt that is valid at dt = 0.
Vector6 Watchdog::estimate_acceleration(const Vector6& twist, double interval) noexcept {
  const Vector6 change = twist - newest_->target.twist;
  const Vector6 mean = mean_acceleration_;
  mean_acceleration_ =
      within_acceleration(mean + (change - interval * mean) / (interval + kRateSmoothing), 1.0);
  // A sender that asks for rest has stopped, and is not reversing.
  if (twist.isZero(0.0)) {
    return Vector6::Zero();
  }
  const Vector6 latest = change / std::max(interval, kSameInstant);
  return latest.cwiseMax(mean.cwiseMin(0.0)).cwiseMin(mean.cwiseMax(0.0));
}

// `twist`, plus what is left of the amount by which earlier predictions missed it.
Vector6 Watchdog::without_step(const Vector6& twist, double dt) noexcept {
  if (followed_->age > dt) {
    // One cycle's share of the difference is a real change by the sender, and is followed.
    misprediction_ += (1.0 - dt / followed_->age) * (followed_->now().twist - twist);
  }
  misprediction_ = within_acceleration(misprediction_, kCorrectionShare * kCorrectionTime);
  misprediction_ -= within_acceleration(misprediction_, kCorrectionShare * dt);
  return twist + misprediction_;
}

// The linear and the angular part of `values`, each within `factor` times its limit.
Vector6 Watchdog::within_acceleration(const Vector6& values, double factor) const noexcept {
  return stacked(clipped(values.head<3>(), factor * max_linear_acceleration_),
                 clipped(values.tail<3>(), factor * max_angular_acceleration_));
}

}  // namespace sdsrm_controllers
