# docs/launch.md explains the variables.
name: sdsrm

x-stack: &stack
  build:
    context: ..
    dockerfile: docker/Dockerfile
    args:
      BASE_IMAGE: ${BASE_IMAGE:-ros:jazzy-ros-base}
  # libfranka needs the host's network, and ROS programs on the host need its shared memory.
  network_mode: host
  ipc: host
  init: true
  stop_grace_period: 20s

x-environment: &environment
  # Whoever can reach the nodes can move the arm, so other hosts have to be let in on purpose.
  ROS_AUTOMATIC_DISCOVERY_RANGE: ${SDSRM_DISCOVERY:-LOCALHOST}
  ROS_DOMAIN_ID: ${ROS_DOMAIN_ID:-0}
  RMW_IMPLEMENTATION: ${RMW_IMPLEMENTATION:-rmw_fastrtps_cpp}
  DISPLAY: ${DISPLAY:-}

services:
  gazebo:
    <<: *stack
    # In a namespace, so that what is meant for the simulation cannot reach a real arm.
    command: ros2 launch sdsrm_bringup gazebo.launch.py namespace:=sim gui:=false ${SDSRM_ARGS:-}
    environment: *environment
    volumes:
      - simulated-skills:/home/sdsrm/.sdsrm/skills
      - /tmp/.X11-unix:/tmp/.X11-unix:ro

  arm:
    <<: *stack
    # A bare `docker compose up` must not start an arm.
    profiles: [arm]
    command: >-
      ros2 launch sdsrm_bringup panda.launch.py
      ${ROBOT_IP:+robot_ip:=${ROBOT_IP:-}} ${SDSRM_ARGS:-}
    environment: *environment
    ulimits:
      rtprio: 99
      memlock: -1
    volumes:
      - skills:/home/sdsrm/.sdsrm/skills
      - ${UNDERLAY:-no-underlay}:/mnt/underlay:ro
      - /tmp/.X11-unix:/tmp/.X11-unix:ro

volumes:
  no-underlay:
  simulated-skills:
  skills:
