#include "configuration.hpp"

#include <algorithm>
#include <numeric>
#include <sdsrm_controllers/plugin_parameters.hpp>
#include <stdexcept>

namespace sdsrm_controllers {
namespace {

using Node = rclcpp_lifecycle::LifecycleNode;
using Names = std::vector<std::string>;

constexpr std::size_t kMostTypos = 2;

bool starts_with(const std::string& text, const std::string& start) {
  return text.rfind(start, 0) == 0;
}

std::size_t edit_distance(const std::string& first, const std::string& second) {
  std::vector<std::size_t> row(second.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : first) {
    std::size_t diagonal = row[0]++;
    for (std::size_t column = 1; column < row.size(); ++column) {
      const std::size_t replaced = diagonal + (letter != second[column - 1]);
      diagonal = row[column];
      row[column] = std::min({replaced, row[column] + 1, row[column - 1] + 1});
    }
  }
  return row.back();
}

// ROS ignores a value whose name it does not know, so a misspelt limit would keep its default.
// Values meant for other nodes arrive here too, so only names that look like ours are refused.
void refuse_misspelt_names(const Names& known, Node& node) {
  for (const auto& entry : node.get_node_parameters_interface()->get_parameter_overrides()) {
    const std::string& name = entry.first;
    const std::string& nearest =
        *std::min_element(known.begin(), known.end(), [&](const auto& one, const auto& other) {
          return edit_distance(name, one) < edit_distance(name, other);
        });
    const bool looks_ours = edit_distance(name, nearest) <= kMostTypos ||
                            starts_with(name, "max_") || starts_with(name, "payload");
    if (name != nearest && looks_ours) {
      throw std::invalid_argument("There is no parameter '" + name + "'. The nearest is '" +
                                  nearest + "'.");
    }
  }
}

rcl_interfaces::msg::SetParametersResult refuse_changes(
    const Names& known, const std::vector<rclcpp::Parameter>& changes) {
  rcl_interfaces::msg::SetParametersResult result;
  result.successful = true;
  for (const auto& change : changes) {
    const std::string& name = change.get_name();
    if (name != "use_sim_time" && std::count(known.begin(), known.end(), name) > 0) {
      result.successful = false;
      result.reason = name +
                      " is read at configuration. Change it in the parameter file, and load the "
                      "controller again.";
    }
  }
  return result;
}

ArmDescription describe_arm(const Params& values, const std::string& urdf) {
  const auto& payload = values.payload;
  return {urdf,
          values.joints,
          values.tool_frame,
          values.base_frame,
          JointVector::Map(values.rotor_inertia.data()),
          {payload.mass, payload.frame, Vector3::Map(payload.center_of_mass.data()),
           RowMajorMatrix3::Map(payload.inertia.data())}};
}

ControlParameters control_parameters(const Params& values) {
  ControlParameters parameters;
  parameters.compensate_gravity = values.compensate_gravity;
#define SDSRM_COPY(name, value, lowest, highest) parameters.name = values.name;
  SDSRM_RANGED_PARAMETERS(SDSRM_COPY)
#undef SDSRM_COPY
  std::copy_n(values.friction.begin(), kJointCount, parameters.friction.begin());
  parameters.validate();
  return parameters;
}

}  // namespace

Configuration read_configuration(Node& node, const std::string& urdf) {
  const Params values =
      ParamListener(node.get_node_parameters_interface(), node.get_logger()).get_params();
  const Names known = node.list_parameters({}, 0).names;
  refuse_misspelt_names(known, node);
  // The generated bounds let NaN through.
  require_range("state_publish_rate", values.state_publish_rate, 1.0, 1000.0);
  return {describe_arm(values, urdf), control_parameters(values), values.state_publish_rate,
          node.add_on_set_parameters_callback(
              [known](const auto& changes) { return refuse_changes(known, changes); })};
}

}  // namespace sdsrm_controllers
