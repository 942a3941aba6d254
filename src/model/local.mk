shared_sources += \
    %D%/antenna_array.c \
    %D%/array_layout.c \
    %D%/beamforming.c \
    %D%/coherence.c \
    %D%/coherence_bound.c \
    %D%/combiner.c \
    %D%/crb.c \
    %D%/fisher.c \
    %D%/geometry.c \
    %D%/grid.c \
    %D%/initialization.c \
    %D%/observation.c \
    %D%/path_refinement.c \
    %D%/polar.c \
    %D%/scene.c

noinst_HEADERS += \
    include/dlista/model/antenna_array.h \
    include/dlista/model/array_layout.h \
    include/dlista/model/beamforming.h \
    include/dlista/model/coherence.h \
    include/dlista/model/coherence_bound.h \
    include/dlista/model/combiner.h \
    include/dlista/model/crb.h \
    include/dlista/model/fisher.h \
    include/dlista/model/geometry.h \
    include/dlista/model/grid.h \
    include/dlista/model/initialization.h \
    include/dlista/model/observation.h \
    include/dlista/model/path_refinement.h \
    include/dlista/model/polar.h \
    include/dlista/model/scene.h
