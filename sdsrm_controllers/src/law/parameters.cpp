#include "sdsrm_controllers/parameters.hpp"

#include <sstream>
#include <stdexcept>

namespace sdsrm_controllers {

void require_range(const std::string& name, double value, double lowest, double highest) {
  if (!(lowest <= value && value <= highest)) {
    std::ostringstream message;
    message << name << " is " << value << ". Give a number from " << lowest << " to " << highest
            << ".";
    throw std::invalid_argument(message.str());
  }
}

void ControlParameters::validate() const {
#define SDSRM_CHECK(name, value, lowest, highest) require_range(#name, name, lowest, highest);
  SDSRM_RANGED_PARAMETERS(SDSRM_CHECK)
#undef SDSRM_CHECK
  for (const double value : friction) {
    // More is implausible, and compensating it would drive the joint.
    require_range("An element of friction", value, 0.0, 2.5);
  }
  const auto require_order = [](const std::string& kind, double hold, double maximum) {
    if (hold > maximum) {
      throw std::invalid_argument("hold_" + kind + " is above max_" + kind +
                                  ". Lower the first or raise the second.");
    }
  };
  require_order("linear_stiffness", hold_linear_stiffness, max_linear_stiffness);
  require_order("angular_stiffness", hold_angular_stiffness, max_angular_stiffness);
}

}  // namespace sdsrm_controllers
