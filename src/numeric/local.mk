shared_sources += \
    %D%/fft.c \
    %D%/gram.c \
    %D%/kernels.c \
    %D%/kernels_avx2.c \
    %D%/kernels_avx512.c \
    %D%/kernels_portable.c \
    %D%/kernels_vector128.c \
    %D%/random.c \
    %D%/spectral_norm.c \
    %D%/split_matrix.c

native_sources += \
    %D%/linalg.c

web_sources += \
    %D%/linalg_portable.c

private_headers += \
    %D%/kernel_body.h \
    %D%/kernel_fft.h \
    %D%/kernel_products.h \
    %D%/kernel_series.h \
    %D%/kernel_sets.h \
    %D%/kernel_steering.h

noinst_HEADERS += \
    include/dlista/numeric/axpy_accumulator.h \
    include/dlista/numeric/fft.h \
    include/dlista/numeric/gram.h \
    include/dlista/numeric/kernels.h \
    include/dlista/numeric/linalg.h \
    include/dlista/numeric/location.h \
    include/dlista/numeric/random.h \
    include/dlista/numeric/spectral_norm.h \
    include/dlista/numeric/split_matrix.h
