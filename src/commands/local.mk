shared_sources += \
    %D%/command_arguments.c \
    %D%/commands.c \
    %D%/explain_command.c \
    %D%/file_commands.c \
    %D%/focus_commands.c \
    %D%/keys.c \
    %D%/map_commands.c \
    %D%/mouse.c \
    %D%/playback_commands.c \
    %D%/prompt.c \
    %D%/rule_commands.c \
    %D%/saved_state.c \
    %D%/scene_commands.c \
    %D%/screen_commands.c \
    %D%/script.c \
    %D%/session.c \
    %D%/setting_command.c \
    %D%/sweep_commands.c \
    %D%/tuning_commands.c \
    %D%/undo_stack.c \
    %D%/url_state.c

private_headers += \
    %D%/command_handlers.h

noinst_HEADERS += \
    include/dlista/commands/commands.h \
    include/dlista/commands/keys.h \
    include/dlista/commands/mouse.h \
    include/dlista/commands/prompt.h \
    include/dlista/commands/saved_state.h \
    include/dlista/commands/script.h \
    include/dlista/commands/session.h \
    include/dlista/commands/session_query.h \
    include/dlista/commands/undo_stack.h \
    include/dlista/commands/url_state.h
