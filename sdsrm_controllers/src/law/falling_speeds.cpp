#include "falling_speeds.hpp"

#include <algorithm>
#include <boost/property_tree/xml_parser.hpp>
#include <cmath>
#include <sstream>
#include <stdexcept>

namespace sdsrm_controllers {

void read_falling_speeds(const ArmDescription& description, JointLimits& limits) {
  std::istringstream text(description.urdf);
  boost::property_tree::ptree document;
  boost::property_tree::read_xml(text, document);
  const auto& joints = description.joints;
  for (const auto& [tag, element] : document.get_child("robot")) {
    const auto name = std::find(joints.begin(), joints.end(), element.get("<xmlattr>.name", ""));
    const auto figures = element.get_child_optional("position_based_velocity_limits");
    if (tag != "joint" || name == joints.end() || !figures) {
      continue;
    }
    const double deceleration = figures->get("<xmlattr>.deceleration_limit", std::nan(""));
    const double offset = figures->get("<xmlattr>.velocity_offset", std::nan(""));
    if (!(deceleration > 0.0 && offset >= 0.0)) {
      throw std::invalid_argument("The URDF's position_based_velocity_limits of '" + *name +
                                  "' cannot be used. Give a deceleration_limit above zero, and a "
                                  "velocity_offset of zero or more.");
    }
    limits.deceleration[name - joints.begin()] = deceleration;
    limits.speed_offset[name - joints.begin()] = offset;
  }
}

}  // namespace sdsrm_controllers
