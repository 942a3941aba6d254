# shellcheck shell=bash
# Completion for dlista.

_dlista() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices='' prefix='' choice
    if [[ $word == = ]]; then
        word=''
    elif [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    case $before in
    --methods)
        choices='dl-ista p-sigw cp-sbl p-omp ista ls dl-ista-plus dl-ista-auto ff-omp'
        prefix=${word%"${word##*,}"}
        ;;
    --preset) choices='paper classroom crowded low-snr slow oscillating diverging planar ring hybrid plus cui-dai' ;;
    --theme) choices='dark light projector colour-blind monochrome paper' ;;
    --view) choices='main diagnostics map room cost sweep paths algorithm beams' ;;
    --vary) choices='snr antennas pilots paths measurements alpha mu delta atoms start iterations distance subcarriers picks beta threshold atom-update' ;;
    --array) choices='line ring 16x16 modules:4' ;;
    --plane) choices='cos-r up-r cos-up' ;;
    --start) choices='sobol random grid' ;;
    --threshold) choices='soft hard garrote reweighted' ;;
    --support) choices='user shared' ;;
    --scale) choices='db log linear' ;;
    --graphics) choices='auto kitty sixel cells' ;;
    --glyphs) choices='auto braille block ascii' ;;
    tour) choices='arrival problem near-field grid threshold algorithm learning steps wins rules wavefront plane limits arrays plus subcarriers all' ;;
    esac
    if [[ $word == -* ]]; then
        choices='--alpha --antennas --array --arrived --at --atom-update --atoms --axes --beta --bound --caption --check --delta --dictionary --distance
            --failed --figure --fill --font-size --found --frequency --glyphs --graphics --grid-angles --grid-beta
            --half-steps --help --hide-truth --input --iterations --landscape --line-search --loop
            --measurements --methods --momentum --mu --no-advice --noise --output --own --own-timeout
            --page --pane --param --parameters --paths --paused --per-trial --picks --pilots --plane --present --preset --quantiles --r-max
            --r-min --recorded --replay --scale --script --seed --shard --size --snr --spacing --speed --start --subcarriers
            --support --theme --threads --threshold --timing --trial --trials --users --values --variable --variant --vary --version --view'
    elif [[ $COMP_CWORD == 1 ]]; then
        choices='run paths map sweep tune merge tour scene compare'
    fi
    COMPREPLY=()
    for choice in $choices; do
        if [[ $prefix$choice == "$word"* ]]; then COMPREPLY+=("$prefix$choice"); fi
    done
}

# Fall back to file names if nothing matches.
complete -o default -F _dlista dlista
