"""ROS 2 nodes that record, train and run SDS-RM skills."""
