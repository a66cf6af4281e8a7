"""The whole job across real ROS processes: `python -m sdsrm_ros.demo`."""
