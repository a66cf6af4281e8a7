<library path="sdsrm_controllers">
  <class name="sdsrm_controllers/CartesianImpedanceController"
         type="sdsrm_controllers::CartesianImpedanceController"
         base_class_type="controller_interface::ControllerInterface">
    <description>
      Cartesian impedance control of a seven-joint arm, with full stiffness matrices,
      a watchdog and hand guiding.
    </description>
  </class>
</library>
