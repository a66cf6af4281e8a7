<?xml version="1.0"?>
<!-- A made-up arm of about a Panda's build. Its base is off the world's origin, and turned. -->
<robot name="arm">
  <link name="world"/>
  <link name="link0"/>
  <joint name="mount" type="fixed">
    <parent link="world"/><child link="link0"/><origin xyz="1 2 0.5" rpy="0 0 1"/>
  </joint>

  <link name="link1">
    <inertial>
      <origin xyz="0.01 0.02 0.03"/><mass value="4"/>
      <inertia ixx="0.02" iyy="0.02" izz="0.02" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="joint1" type="revolute">
    <parent link="link0"/><child link="link1"/><origin xyz="0 0 0.33" rpy="0 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-2.9" upper="2.9" velocity="2.2" effort="87"/>
  </joint>

  <link name="link2">
    <inertial>
      <origin xyz="0.01 0.02 0.03"/><mass value="2"/>
      <inertia ixx="0.02" iyy="0.02" izz="0.02" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="joint2" type="revolute">
    <parent link="link1"/><child link="link2"/><origin xyz="0 0 0" rpy="-1.5708 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-1.8" upper="1.8" velocity="2.2" effort="87"/>
  </joint>

  <link name="link3">
    <inertial>
      <origin xyz="0.01 0.02 0.03"/><mass value="3"/>
      <inertia ixx="0.02" iyy="0.02" izz="0.02" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="joint3" type="revolute">
    <parent link="link2"/><child link="link3"/><origin xyz="0 -0.32 0" rpy="1.5708 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-2.9" upper="2.9" velocity="2.2" effort="87"/>
  </joint>

  <link name="link4">
    <inertial>
      <origin xyz="0.01 0.02 0.03"/><mass value="3"/>
      <inertia ixx="0.02" iyy="0.02" izz="0.02" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="joint4" type="revolute">
    <parent link="link3"/><child link="link4"/><origin xyz="0.08 0 0" rpy="1.5708 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-3.1" upper="-0.1" velocity="2.2" effort="87"/>
  </joint>

  <link name="link5">
    <inertial>
      <origin xyz="0.01 0.02 0.03"/><mass value="2"/>
      <inertia ixx="0.02" iyy="0.02" izz="0.02" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="joint5" type="revolute">
    <parent link="link4"/><child link="link5"/><origin xyz="-0.08 0.38 0" rpy="-1.5708 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-2.9" upper="2.9" velocity="2.2" effort="12"/>
  </joint>

  <link name="link6">
    <inertial>
      <origin xyz="0.01 0.02 0.03"/><mass value="1.5"/>
      <inertia ixx="0.005" iyy="0.005" izz="0.005" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="joint6" type="revolute">
    <parent link="link5"/><child link="link6"/><origin xyz="0 0 0" rpy="1.5708 0 0"/>
    <axis xyz="0 0 1"/><limit lower="0.0" upper="3.7" velocity="2.2" effort="12"/>
  </joint>

  <link name="link7">
    <inertial>
      <origin xyz="0.01 0.02 0.03"/><mass value="1.5"/>
      <inertia ixx="0.005" iyy="0.005" izz="0.005" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>
  <joint name="joint7" type="revolute">
    <parent link="link6"/><child link="link7"/><origin xyz="0.09 0 0" rpy="1.5708 0 0"/>
    <axis xyz="0 0 1"/><limit lower="-2.9" upper="2.9" velocity="2.2" effort="12"/>
  </joint>

  <link name="tool"/>
  <joint name="tool_joint" type="fixed">
    <parent link="link7"/><child link="tool"/><origin xyz="0 0 0.2"/>
  </joint>
  <link name="finger"/>
  <joint name="finger_joint" type="prismatic">
    <parent link="link7"/><child link="finger"/><origin xyz="0 0 0.15"/>
    <axis xyz="0 1 0"/><limit lower="0" upper="0.04" velocity="0.2" effort="100"/>
  </joint>
</robot>
