tests_unit_unit_SOURCES += \
    %D%/commands.c \
    %D%/explain_command.c \
    %D%/keys.c \
    %D%/mouse.c \
    %D%/prompt.c \
    %D%/random_input.c \
    %D%/saved_state.c \
    %D%/script.c \
    %D%/session_fields.c \
    %D%/session_fields.h \
    %D%/undo_stack.c \
    %D%/url_state.c
