#include "sdsrm_controllers/load.hpp"

#include <cmath>

namespace sdsrm_controllers {
namespace {

// N. Uncompensated friction may leave this much in the spring.
constexpr double kMinUnmodelledLift = 2.5;
// N. Less than this does not move an arm against its friction.
constexpr double kMinLift = 0.5;

}  // namespace

std::string load_warning(const Lift& lift) {
  const bool is_unmodelled = std::abs(lift.untold) > kMinUnmodelledLift;
  const double total = lift.commanded + (is_unmodelled ? lift.untold : 0.0);
  if (std::abs(total) <= kMinLift) {
    return "";
  }
  const std::string drift = total > 0.0 ? "sink" : "rise";
  const char* cause =
      is_unmodelled
          ? "If nobody was touching it, its configured load is wrong. Calibrate to measure it."
          : "A free arm does not compensate the object in its gripper.";
  return "Hold it, for it may " + drift + ": it was compensating " +
         std::to_string(std::lrint(std::abs(total))) + " N. " + cause;
}

}  // namespace sdsrm_controllers
