# The ros2_control plugin, and what `colcon test` runs.
find_package(ament_cmake REQUIRED)
foreach(package controller_interface generate_parameter_library hardware_interface pluginlib
    rclcpp rclcpp_lifecycle realtime_tools sdsrm_msgs std_srvs)
  find_package(${package} REQUIRED)
endforeach()

generate_parameter_library(plugin_parameters src/plugin/parameters.yaml)

add_library(sdsrm_controllers SHARED
  src/plugin/cartesian_impedance_controller.cpp
  src/plugin/configuration.cpp
  src/plugin/messages.cpp
)
target_link_libraries(sdsrm_controllers PRIVATE
  sdsrm_law
  plugin_parameters
  controller_interface::controller_interface
  hardware_interface::hardware_interface
  pluginlib::pluginlib
  rclcpp::rclcpp
  rclcpp_lifecycle::rclcpp_lifecycle
  realtime_tools::realtime_tools
  ${sdsrm_msgs_TARGETS}
  ${std_srvs_TARGETS}
)
pluginlib_export_plugin_description_file(controller_interface plugins.xml)
install(TARGETS sdsrm_controllers LIBRARY DESTINATION lib)

if(BUILD_TESTING)
  find_package(ament_cmake_gtest REQUIRED)
  find_package(controller_manager REQUIRED)

  ament_add_gtest(test_law ${LAW_TESTS})
  target_link_libraries(test_law sdsrm_test_arm)

  # These tests command a controller, so they keep to this host and to a domain of their own.
  ament_add_gtest(test_plugin
    test/law/allocation_counter.cpp
    test/plugin/managed_arm.cpp
    test/plugin/test_plugin.cpp
    ENV ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST ROS_DOMAIN_ID=68
    TIMEOUT 300
  )
  target_link_libraries(test_plugin
    sdsrm_test_arm
    controller_manager::controller_manager
    ${sdsrm_msgs_TARGETS}
    ${std_srvs_TARGETS}
  )
endif()
