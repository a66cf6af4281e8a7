# Source this in bash to get ROS 2 and the packages that `make ros` has built.
# A ROS that is already sourced is used as it is. Otherwise ROS comes from the PyPI wheels.

_sdsrm_root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# The variable is kept, so that the wheels are not mistaken for a sourced ROS the next time.
if [ -z "${SDSRM_ROS:-}" ]; then
  if [ -n "${ROS_DISTRO:-}" ]; then SDSRM_ROS=sourced; else SDSRM_ROS=wheels; fi
fi
export SDSRM_ROS
export SDSRM_ROS_VENV=$_sdsrm_root/.venv-ros-$SDSRM_ROS
export SDSRM_ROS_BUILD=$_sdsrm_root/build/ros-$SDSRM_ROS

if [ "$SDSRM_ROS" = wheels ]; then
  # Without this, a .pth file of the wheels restarts every Python.
  export _ROS_WHEELS_BOOTSTRAP_COMPLETE=1
  export ROS_DISTRO=jazzy ROS_VERSION=2 ROS_PYTHON_VERSION=3
  export AMENT_PREFIX_PATH=$SDSRM_ROS_VENV CMAKE_PREFIX_PATH=$SDSRM_ROS_VENV
  for _sdsrm_folder in "$SDSRM_ROS_VENV"/lib/python3*/site-packages/ros_*.libs "$SDSRM_ROS_VENV/lib"; do
    export LD_LIBRARY_PATH=$_sdsrm_folder${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
  done
  # Whoever can see the nodes can move the arm, so other hosts have to be let in on purpose.
  if [ -z "${ROS_AUTOMATIC_DISCOVERY_RANGE:-}" ]; then
    export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST
    export FASTRTPS_DEFAULT_PROFILES_FILE=${FASTRTPS_DEFAULT_PROFILES_FILE:-$_sdsrm_root/sdsrm_ros/sdsrm_ros/demo/fastdds_loopback.xml}
  fi
fi

# The wheels have no `ros2 run`, so the nodes are put on the path.
export PATH=$SDSRM_ROS_VENV/bin:$PATH:$SDSRM_ROS_BUILD/install/sdsrm_ros/lib/sdsrm_ros

if [ -f "$SDSRM_ROS_BUILD/install/local_setup.bash" ]; then
  source "$SDSRM_ROS_BUILD/install/local_setup.bash"
fi
unset _sdsrm_root _sdsrm_folder
