#include "arm_tree.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "falling_speeds.hpp"

namespace sdsrm_controllers {
namespace {

using Names = std::vector<std::string>;

std::string listed(const Names& names) {
  std::string list;
  for (const auto& name : names) {
    list += (list.empty() ? "" : ", ") + name;
  }
  return list;
}

// The joints that move `link`, from the root outwards.
Names joints_before(urdf::LinkConstSharedPtr link) {
  Names names;
  for (; link->parent_joint; link = link->getParent()) {
    if (link->parent_joint->type != urdf::Joint::FIXED) {
      names.insert(names.begin(), link->parent_joint->name);
    }
  }
  return names;
}

void require_revolute(const urdf::ModelInterface& urdf, const Names& joints) {
  Names choices;
  for (const auto& [name, joint] : urdf.joints_) {
    if (joint->type == urdf::Joint::REVOLUTE) {
      choices.push_back(name);
    }
  }
  const std::string cure = ". Choose seven of: " + listed(choices) + ".";
  for (const auto& name : joints) {
    if (std::count(choices.begin(), choices.end(), name) == 0) {
      throw std::invalid_argument("joints: '" + name + "' is not a revolute joint of the URDF" +
                                  cure);
    }
    if (std::count(joints.begin(), joints.end(), name) > 1) {
      throw std::invalid_argument("joints: '" + name + "' is given twice" + cure);
    }
  }
  if (joints.size() != kJointCount) {
    throw std::invalid_argument("joints has " + std::to_string(joints.size()) + " names" + cure);
  }
}

void lock_other_joints(urdf::ModelInterface& urdf, const Names& joints) {
  for (auto& [name, joint] : urdf.joints_) {
    if (std::count(joints.begin(), joints.end(), name) == 0) {
      joint->type = urdf::Joint::FIXED;
      joint->mimic.reset();
    }
  }
}

void require_chain(const urdf::ModelInterface& urdf, const Names& joints) {
  const Names chain = joints_before(urdf.getLink(urdf.getJoint(joints.back())->child_link_name));
  if (chain != joints) {
    const auto wrong =
        std::mismatch(joints.begin(), joints.end(), chain.begin(), chain.end()).first;
    throw std::invalid_argument("joints: '" + *wrong + "' is out of order, or not on the way to '" +
                                joints.back() + "'. Give one arm's joints, from base to tool.");
  }
}

// Returns `link` if it is moved by exactly `joints`.
std::string require_link(const urdf::ModelInterface& urdf, const std::string& parameter,
                         const std::string& link, const Names& joints) {
  Names choices;
  for (const auto& [name, candidate] : urdf.links_) {
    if (joints_before(candidate) == joints) {
      choices.push_back(name);
    }
  }
  if (std::count(choices.begin(), choices.end(), link) == 0) {
    const std::string place = joints.empty() ? "that stands still" : "beyond the last joint";
    throw std::invalid_argument(parameter + ": '" + link + "' is not a link of the URDF " + place +
                                ". Choose one of: " + listed(choices) + ".");
  }
  return link;
}

JointLimits read_limits(const urdf::ModelInterface& urdf, const Names& joints) {
  JointLimits limits;
  for (int index = 0; index < kJointCount; ++index) {
    const urdf::JointLimits& limit = *urdf.getJoint(joints[index])->limits;
    const Vector3 room(limit.upper - limit.lower, limit.velocity, limit.effort);
    if (!(room.allFinite() && room.minCoeff() > 0.0)) {
      throw std::invalid_argument(
          "The URDF's limits of '" + joints[index] +
          "' cannot be used. Give lower below upper, and finite velocity and effort above zero.");
    }
    limits.lower[index] = limit.lower;
    limits.upper[index] = limit.upper;
    limits.speed[index] = limit.velocity;
    limits.torque[index] = limit.effort;
  }
  return limits;
}

}  // namespace

ArmTree read_arm_tree(const ArmDescription& description) {
  const auto urdf = urdf::parseURDF(description.urdf);
  if (!urdf) {
    throw std::invalid_argument("robot_description is not a URDF. Check it with check_urdf.");
  }
  const Names& joints = description.joints;
  require_revolute(*urdf, joints);
  lock_other_joints(*urdf, joints);
  require_chain(*urdf, joints);

  const auto given_or = [](const std::string& given, const std::string& fallback) {
    return given.empty() ? fallback : given;
  };
  const std::string base =
      given_or(description.base_frame, urdf->getJoint(joints.front())->parent_link_name);
  const std::string payload = given_or(description.payload.frame, description.tool_frame);
  JointLimits limits = read_limits(*urdf, joints);
  read_falling_speeds(description, limits);
  return {urdf, limits, require_link(*urdf, "base_frame", base, {}),
          require_link(*urdf, "tool_frame", description.tool_frame, joints),
          require_link(*urdf, "payload.frame", payload, joints)};
}

}  // namespace sdsrm_controllers
