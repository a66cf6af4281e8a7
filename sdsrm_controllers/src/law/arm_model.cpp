#include "sdsrm_controllers/arm_model.hpp"

#include <pinocchio/algorithm/compute-all-terms.hpp>
#include <pinocchio/parsers/urdf.hpp>
#include <stdexcept>

#include "arm_tree.hpp"
#include "definite.hpp"
#include "sdsrm_controllers/parameters.hpp"

namespace sdsrm_controllers {
namespace {

constexpr pinocchio::JointIndex kLastJoint = kJointCount;  // 0 is the world

void validate_numbers(const ArmDescription& description) {
  const Payload& payload = description.payload;
  require_range("payload.mass", payload.mass, 0.0, 5.0);
  for (const double value : payload.center_of_mass) {
    require_range("An element of payload.center_of_mass", value, -1.0, 1.0);
  }
  for (const double value : description.rotor_inertia) {
    require_range("An element of rotor_inertia", value, 0.0, 1.0);
  }
  // The margin admits a point mass, whose inertia is zero.
  const Matrix3 inertia = payload.inertia + 1e-9 * Matrix3::Identity();
  if (!is_spd(inertia)) {
    throw std::invalid_argument(
        "payload.inertia is not an inertia. Give a symmetric positive semi-definite matrix.");
  }
}

// Where a link is in the frame of the joint that carries it.
pinocchio::SE3 placement(const pinocchio::Model& model, const std::string& link) {
  return model.frames[model.getBodyId(link)].placement;
}

pinocchio::Model build_model(const ArmTree& tree, const Payload& payload) {
  pinocchio::Model model;
  pinocchio::urdf::buildModel(tree.urdf, model);
  const pinocchio::Inertia load(payload.mass, payload.center_of_mass,
                                pinocchio::Symmetric3(payload.inertia));
  model.inertias[kLastJoint] += placement(model, tree.payload_frame).act(load);
  return model;
}

}  // namespace

struct ArmModel::Dynamics {
  Dynamics(const ArmTree& tree, const ArmDescription& description)
      : model(build_model(tree, description.payload)),
        data(model),
        world_in_base(placement(model, tree.base_frame).inverse()),
        tool_in_last_joint(placement(model, tree.tool_frame)),
        rotor_inertia(description.rotor_inertia) {}

  pinocchio::Model model;
  pinocchio::Data data;
  pinocchio::SE3 world_in_base;
  pinocchio::SE3 tool_in_last_joint;
  JointVector rotor_inertia;
  // Pinocchio's compiled algorithms take dynamic vectors. These are sized once.
  Eigen::VectorXd positions = JointVector::Zero();
  Eigen::VectorXd velocities = JointVector::Zero();
};

ArmModel::ArmModel(const ArmDescription& description) {
  const ArmTree tree = read_arm_tree(description);
  validate_numbers(description);
  dynamics_ = std::make_unique<Dynamics>(tree, description);
  limits_ = tree.limits;
  base_frame_ = tree.base_frame;

  // Such a model would leave the law nothing to compute with, and so the arm limp.
  const JointMatrix& mass =
      evaluate(0.5 * (limits_.lower + limits_.upper), JointVector::Zero()).mass_matrix;
  for (int joint = 0; joint < kJointCount; ++joint) {
    if (!(mass(joint, joint) > dynamics_->rotor_inertia[joint])) {
      throw std::invalid_argument("The links that '" + description.joints[joint] +
                                  "' moves have no inertia in the URDF. Give each an <inertial>.");
    }
  }
}

ArmModel::~ArmModel() = default;

const ArmState& ArmModel::evaluate(const JointVector& positions,
                                   const JointVector& velocities) noexcept {
  auto& [model, data, world_in_base, tool_in_last_joint, rotor_inertia, q, v] = *dynamics_;
  state_.positions = positions;
  state_.velocities = velocities;
  // The rest keeps its last values, and the controller sees that the state is not plausible.
  if (!(positions.allFinite() && velocities.allFinite())) {
    return state_;
  }
  q = positions;
  v = velocities;
  pinocchio::computeAllTerms(model, data, q, v);

  const pinocchio::SE3 tool_in_world = data.oMi[kLastJoint] * tool_in_last_joint;
  const pinocchio::SE3 tool = world_in_base * tool_in_world;
  state_.pose = {tool.translation(), Eigen::Quaterniond(tool.rotation())};
  // Pinocchio's columns are the velocities at the world's origin, along the world's axes.
  const Matrix3& to_base = world_in_base.rotation();
  for (int joint = 0; joint < kJointCount; ++joint) {
    const Vector6 column = data.J.col(joint);
    const Vector3 angular = column.tail<3>();
    const Vector3 linear = column.head<3>() + angular.cross(tool_in_world.translation());
    state_.jacobian.col(joint) = stacked(to_base * linear, to_base * angular);
  }
  state_.mass_matrix = data.M.selfadjointView<Eigen::Upper>();
  state_.mass_matrix.diagonal() += rotor_inertia;
  state_.gravity = data.g;
  state_.coriolis = data.nle - data.g;
  return state_;
}

}  // namespace sdsrm_controllers
