shared_sources += \
    %D%/embedded_resources.c \
    %D%/resource.c

noinst_HEADERS += \
    include/dlista/resources/input_file_registry.h \
    include/dlista/resources/resource.h
