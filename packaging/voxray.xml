<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-voxray-world">
    <comment>voxray world</comment>
    <icon name="voxray"/>
    <glob pattern="*.voxray"/>
  </mime-type>
  <mime-type type="model/x-vox">
    <comment>Voxel model</comment>
    <glob pattern="*.vox"/>
    <magic><match type="string" offset="0" value="VOX "/></magic>
  </mime-type>
  <mime-type type="model/x-qubicle">
    <comment>Qubicle model</comment>
    <glob pattern="*.qb"/>
  </mime-type>
  <mime-type type="application/x-minecraft-schematic">
    <comment>Minecraft schematic</comment>
    <glob pattern="*.schem"/>
    <glob pattern="*.schematic"/>
    <glob pattern="*.litematic"/>
  </mime-type>
</mime-info>
