specificationVersion: jobtemplate-2023-09
extensions: [EXPR]
name: voxray film
description: The frames of a tour or a turntable, a range of them for each task.

parameterDefinitions:
  - name: Scene
    description: A model, a schematic or a saved world. Leave it empty for the procedural world or a stage.
    type: PATH
    objectType: FILE
    dataFlow: IN
    default: ""
  - name: Tour
    description: A camera path. Leave it empty to go once around the scene.
    type: PATH
    objectType: FILE
    dataFlow: IN
    default: ""
  - name: Frames
    description: The film's length. A tour has its seconds times its frame rate, rounded up, plus one.
    type: INT
    minValue: 1
    maxValue: 1000000
  - name: FramesPerTask
    type: INT
    minValue: 1
    maxValue: 1000000
    default: 30
  - name: Samples
    description: Paths for each pixel, or 0 for real-time frames.
    type: INT
    minValue: 0
    maxValue: 1000000
    default: 64
  - name: Size
    description: Width and height in pixels.
    type: STRING
    default: 1920x1080
  - name: Options
    description: Further arguments of voxray render, such as ["--denoise", "--fps", "24"].
    type: LIST[STRING]
    default: []
  - name: Folder
    description: Where the frames go. Those that are finished already are kept.
    type: PATH
    objectType: DIRECTORY
    dataFlow: INOUT
  - name: Name
    description: The name of a frame, with its number, ending in .png or .exr.
    type: STRING
    default: "%04d.png"

steps:
  - name: Frames
    parameterSpace:
      taskParameterDefinitions:
        - name: First
          type: INT
          range: "0-{{ Param.Frames - 1 }}:{{ Param.FramesPerTask }}"
    script:
      actions:
        onRun:
          command: voxray
          args:
            - render
            - "{{ Param.Scene if RawParam.Scene != '' else null }}"
            - "{{ ['--tour', string(Param.Tour)] if RawParam.Tour != '' else ['--turntable', string(Param.Frames)] }}"
            - "{{ ['--reference', string(Param.Samples)] if Param.Samples > 0 else null }}"
            - "--frame-range={{ Task.Param.First }}..{{ min(Task.Param.First + Param.FramesPerTask, Param.Frames) }}"
            - "--size={{ Param.Size }}"
            - "--output={{ Param.Folder / Param.Name }}"
            - --resume
            - "{{ Param.Options }}"
          # voxray stops after the frame that it is drawing.
          cancelation:
            mode: NOTIFY_THEN_TERMINATE
