anima_program(anima SOURCES anima.cpp scene_commands.cpp LINK anima_scene)
