// What only the C++ law has. The rest is tested from Python, by the Python law's own tests.
#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "sdsrm_controllers/controller.hpp"
#include "sdsrm_controllers/cycle_counter.hpp"
#include "test_arm.hpp"

namespace sdsrm_controllers {
namespace {

const JointVector kRest = JointVector::Zero();

void expect_refusal(const std::string& named, const std::function<void()>& action) {
  try {
    action();
    ADD_FAILURE() << named << " was accepted";
  } catch (const std::invalid_argument& error) {
    EXPECT_NE(std::string(error.what()).find(named), std::string::npos) << error.what();
  }
}

void expect_refused_arm(const std::string& named,
                        const std::function<void(ArmDescription&)>& spoil) {
  ArmDescription description = describe_test_arm();
  spoil(description);
  expect_refusal(named, [&] { ArmModel model(description); });
}

void replace_all(std::string& text, const std::string& old, const std::string& replacement) {
  for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + 1)) {
    text.replace(at, old.size(), replacement);
  }
}

ArmState state_at_home(const ArmDescription& description) {
  return ArmModel(description).evaluate(kHome, kRest);
}

TEST(ArmModel, NamesAWrongJoint) {
  expect_refused_arm("'elbow'", [](auto& arm) { arm.joints[3] = "elbow"; });
  expect_refused_arm("'finger_joint'", [](auto& arm) { arm.joints[6] = "finger_joint"; });
  expect_refused_arm("'joint1' is given twice", [](auto& arm) { arm.joints[1] = "joint1"; });
  expect_refused_arm("'joint3' is out of order",
                     [](auto& arm) { std::swap(arm.joints[1], arm.joints[2]); });
  expect_refused_arm("joints has 6", [](auto& arm) { arm.joints.pop_back(); });
  expect_refused_arm("joints has 0", [](auto& arm) { arm.joints.clear(); });
}

TEST(ArmModel, NamesAWrongFrameAndTheChoices) {
  expect_refused_arm("tool_frame: 'tip'", [](auto& arm) { arm.tool_frame = "tip"; });
  expect_refused_arm("finger, link7, tool", [](auto& arm) { arm.tool_frame = "link5"; });
  expect_refused_arm("base_frame: 'link1'", [](auto& arm) { arm.base_frame = "link1"; });
  expect_refused_arm("payload.frame: 'link2'", [](auto& arm) { arm.payload.frame = "link2"; });
}

TEST(ArmModel, NamesAWrongNumber) {
  expect_refused_arm("payload.mass", [](auto& arm) { arm.payload.mass = NAN; });
  expect_refused_arm("payload.center_of_mass",
                     [](auto& arm) { arm.payload.center_of_mass[1] = 50; });
  expect_refused_arm("payload.inertia", [](auto& arm) { arm.payload.inertia(1, 1) = -0.1; });
  expect_refused_arm("rotor_inertia", [](auto& arm) { arm.rotor_inertia[6] = -0.1; });
}

TEST(ArmModel, RefusesAUrdfThatItCannotUse) {
  expect_refused_arm("robot_description", [](auto& arm) { arm.urdf = "<robot"; });
  expect_refused_arm("'joint5'",
                     [](auto& arm) { replace_all(arm.urdf, "effort=\"12\"", "effort=\"0\""); });
  expect_refused_arm("no inertia",
                     [](auto& arm) { replace_all(arm.urdf, "inertial>", "ignored>"); });
}

TEST(ArmModel, ReadsTheLimitsFromTheUrdf) {
  const JointLimits limits = ArmModel(describe_test_arm()).limits();
  EXPECT_EQ(limits.lower[3], -3.1);
  EXPECT_EQ(limits.upper[3], -0.1);
  EXPECT_EQ(limits.speed[3], 2.2);
  EXPECT_EQ(limits.torque[4], 12.0);
}

void add_to_joint(ArmDescription& arm, const std::string& joint, const std::string& element) {
  arm.urdf.insert(arm.urdf.find('>', arm.urdf.find("<joint name=\"" + joint)) + 1, element);
}

TEST(ArmModel, ReadsSpeedLimitsThatFallTowardsTheStops) {
  ArmDescription arm = describe_test_arm();
  add_to_joint(arm, "joint4",
               "<position_based_velocity_limits deceleration_limit='4' velocity_offset='0.3'/>");
  const JointLimits limits = ArmModel(arm).limits();
  const JointVector joints = limits.upper - JointVector::Constant(0.125);
  EXPECT_NEAR(limits.speeds_at(joints, JointVector::Ones())[3], 0.7, 1e-12);
  EXPECT_EQ(limits.speeds_at(joints, -JointVector::Ones()), limits.speed);
  EXPECT_EQ(limits.speeds_at(joints, JointVector::Ones())[2], limits.speed[2]);
  expect_refused_arm("'joint2'", [](auto& spoilt) {
    add_to_joint(spoilt, "joint2", "<position_based_velocity_limits deceleration_limit='4'/>");
  });
}

TEST(ArmModel, GivesThePoseInTheBaseFrame) {
  ArmDescription description = describe_test_arm();
  EXPECT_EQ(ArmModel(description).base_frame(), "link0");
  const Vector3 in_base = state_at_home(description).pose.position;
  description.base_frame = "world";
  const Vector3 expected =
      Vector3(1.0, 2.0, 0.5) + Eigen::AngleAxisd(1.0, Vector3::UnitZ()) * in_base;
  EXPECT_LT((state_at_home(description).pose.position - expected).norm(), 1e-12);
}

TEST(ArmModel, HasTheJacobianOfItsPose) {
  ArmModel model(describe_test_arm());
  const ArmState state = model.evaluate(kHome, kRest);
  for (int joint = 0; joint < kJointCount; ++joint) {
    const Pose nudged = model.evaluate(kHome + 1e-7 * JointVector::Unit(joint), kRest).pose;
    const auto [shift, turn] = pose_gap(nudged, state.pose);
    EXPECT_LT((stacked(shift, turn) / 1e-7 - state.jacobian.col(joint)).norm(), 1e-6);
  }
}

TEST(ArmModel, CarriesThePayloadWhereItsFrameSays) {
  ArmDescription description = describe_test_arm();
  const ArmState bare = state_at_home(description);
  const JointVector expected = bare.gravity + bare.jacobian.row(2).transpose() * 2.0 * 9.81;
  description.payload.mass = 2.0;
  EXPECT_LT((state_at_home(description).gravity - expected).norm(), 1e-9);
  description.payload.frame = "link7";
  description.payload.center_of_mass = {0.0, 0.0, 0.2};
  EXPECT_LT((state_at_home(description).gravity - expected).norm(), 1e-9);
}

TEST(ControlParameters, NamesWhatIsOutOfRange) {
  EXPECT_NO_THROW(ControlParameters().validate());
#define SDSRM_TRY(name, value, lowest, highest)                                    \
  for (const double wrong : {0.99 * lowest - 1e-9, 1.01 * highest, double{NAN}}) { \
    ControlParameters parameters;                                                  \
    parameters.name = wrong;                                                       \
    expect_refusal(#name, [&] { parameters.validate(); });                         \
  }
  SDSRM_RANGED_PARAMETERS(SDSRM_TRY)
#undef SDSRM_TRY
  ControlParameters parameters;
  parameters.max_linear_stiffness = 500.0;
  expect_refusal("hold_linear_stiffness", [&] { parameters.validate(); });
}

TEST(CycleCounter, CountsMissedCyclesAndNotJitter) {
  const auto missed_in = [](std::initializer_list<double> milliseconds) {
    CycleCounter counter;
    int count = 0;
    for (int round = 0; round < 100; ++round) {
      for (const double period : milliseconds) {
        count += counter.missed(0.001 * period, 0.001);
      }
    }
    return count;
  };
  EXPECT_EQ(missed_in({1.6, 0.4, 1.0}), 0);
  EXPECT_EQ(missed_in({1.9, 0.1}), 1);
  EXPECT_EQ(missed_in({5.0, 0.0, 0.0, 0.0, 0.0}), 4);  // A loop that catches up by itself.
  EXPECT_EQ(missed_in({1.1, 1.9, 1.0, 5.0}), 500);
  EXPECT_EQ(missed_in({5000.0}), 100 * CycleCounter::kMaxMissed);
  EXPECT_EQ(missed_in({-5000.0, 0.0, NAN, 1.0}), 0);
}

TEST(ImpedanceController, KeepsItsTorquesIfNoTimeHasPassed) {
  ArmModel model(describe_test_arm());
  ImpedanceController controller(model.limits(), {}, model.evaluate(kHome, kRest));
  const ArmState& pushed = model.evaluate(kHome + JointVector::Constant(0.1), kRest);
  const JointVector torques = controller.update(pushed, 0.001);
  ASSERT_GT(torques.norm(), 0.0);
  for (const double dt : {0.0, -0.001, double{NAN}}) {
    EXPECT_EQ(controller.update(pushed, dt), torques);
  }
}

}  // namespace
}  // namespace sdsrm_controllers
