tests_unit_unit_SOURCES += \
    %D%/expression.c
