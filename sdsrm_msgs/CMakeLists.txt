cmake_minimum_required(VERSION 3.16)
project(sdsrm_msgs)

find_package(ament_cmake REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(nav_msgs REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  action/Calibrate.action
  action/ExecuteSkill.action
  action/MoveHand.action
  action/MoveTo.action
  action/RunJob.action
  action/TrainSkill.action
  msg/HandState.msg
  msg/ImpedanceCommand.msg
  msg/ImpedanceState.msg
  msg/SkillInfo.msg
  msg/StepGoal.msg
  msg/Stiffness.msg
  msg/UnfinishedRun.msg
  srv/DescribeSkill.srv
  srv/Free.srv
  srv/Hold.srv
  srv/ListSkills.srv
  srv/PlanJob.srv
  srv/PlanSkill.srv
  srv/RemoveSkill.srv
  srv/RenameSkill.srv
  srv/SetAside.srv
  srv/SetGoal.srv
  srv/SetSpeedScale.srv
  srv/SetStiffnessScale.srv
  srv/StartRecording.srv
  srv/StopRecording.srv
  DEPENDENCIES builtin_interfaces geometry_msgs nav_msgs std_msgs
)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
