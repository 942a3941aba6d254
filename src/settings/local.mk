shared_sources += \
    %D%/method_inputs.c \
    %D%/method_selection.c \
    %D%/parameters.c \
    %D%/schedule.c \
    %D%/setting_change.c \
    %D%/setting_table.c \
    %D%/settings.c \
    %D%/settings_writer.c \
    %D%/value_list.c \
    %D%/variants.c

noinst_HEADERS += \
    include/dlista/settings/command_line_options.h \
    include/dlista/settings/display_settings.h \
    include/dlista/settings/experiment_settings.h \
    include/dlista/settings/schedule.h \
    include/dlista/settings/settings.h \
    include/dlista/settings/variants.h
