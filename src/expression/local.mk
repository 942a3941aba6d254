shared_sources += \
    %D%/compiler.c \
    %D%/evaluator.c

private_headers += \
    %D%/instruction.h

noinst_HEADERS += \
    include/dlista/expression/expression.h
