specificationVersion: jobtemplate-2023-09
extensions: [EXPR]
name: voxray photograph
description: One path-traced picture, a band of it for each task, and a last task that joins them.

parameterDefinitions:
  - name: Scene
    description: A model, a schematic or a saved world. Leave it empty for the procedural world.
    type: PATH
    objectType: FILE
    dataFlow: IN
    default: ""
  - name: Parts
    type: INT
    minValue: 1
    maxValue: 1024
    default: 8
  - name: Samples
    description: Paths for each pixel.
    type: INT
    minValue: 1
    maxValue: 1000000
    default: 1024
  - name: Size
    description: Width and height in pixels.
    type: STRING
    default: 7680x4320
  - name: Options
    description: Further arguments of voxray render, such as ["--spot", "coast"].
    type: LIST[STRING]
    default: []
  - name: Folder
    description: Where the parts and the picture go. It must exist.
    type: PATH
    objectType: DIRECTORY
    dataFlow: INOUT
  - name: Name
    description: The name of the picture, ending in .png or .exr.
    type: STRING
    default: photograph.png

steps:
  - name: Parts
    parameterSpace:
      taskParameterDefinitions:
        - name: Part
          type: INT
          range: "1-{{ Param.Parts }}"
    script:
      actions:
        onRun:
          command: voxray
          args:
            - render
            - "{{ Param.Scene if RawParam.Scene != '' else null }}"
            - "--reference={{ Param.Samples }}"
            - "--part={{ Task.Param.Part }}/{{ Param.Parts }}"
            - "--size={{ Param.Size }}"
            - "--output={{ Param.Folder / Param.Name }}.part-{{ Task.Param.Part }}.exr"
            - "{{ Param.Options }}"
          cancelation:
            mode: NOTIFY_THEN_TERMINATE

  - name: Join
    dependencies:
      - dependsOn: Parts
    script:
      actions:
        onRun:
          command: voxray
          args:
            - join
            - "{{ [string(Param.Folder / Param.Name) + '.part-' + string(part) + '.exr' for part in range(1, Param.Parts + 1)] }}"
            - "--output={{ Param.Folder / Param.Name }}"
