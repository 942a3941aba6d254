tests_unit_unit_SOURCES += \
    %D%/antenna_array.c \
    %D%/beamforming.c \
    %D%/coherence_bound.c \
    %D%/combiner.c \
    %D%/crb.c \
    %D%/geometry.c \
    %D%/grid.c \
    %D%/initialization.c \
    %D%/observation.c \
    %D%/scene.c
