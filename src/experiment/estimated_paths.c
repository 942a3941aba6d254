// Groups coherent atoms into estimated paths.
#include "dlista/experiment/estimated_paths.h"

#include "dlista/model/coherence.h"
#include "dlista/numeric/axpy_accumulator.h"
#include "dlista/util/order_statistic.h"

// Minimum gain of a group, in standard deviations of one atom's gain.
static const double noise_deviations = 3;
static const double single_atom_coherence = 0.95; // threshold that resolves two paths at one angle

typedef struct {
    Location location;
    double magnitude;
    int index;
} Atom;

typedef struct {
    const Geometry *geometry;
    const SplitMatrix *steering_vectors; // SolverView.columns, or nullptr
    GainColumn gains;                    // gains of subcarrier 0
    int atom_count, subcarrier_count;    // atom_count is also the stride between subcarriers
    double min_coherence;                // coherence threshold for group membership
    Atom *remaining, *members;           // each array has its strongest atom at index 0
    int remaining_count;
    SplitMatrix strongest_column, member_columns, signal, fit_scratch;
} Grouping;

static void swap_strongest_to_front(Atom *atoms, int count)
{
    int best = 0;
    for (int i = 1; i < count; i++)
        if (atoms[i].magnitude >= atoms[best].magnitude &&
            (atoms[i].magnitude > atoms[best].magnitude || atoms[i].index < atoms[best].index))
            best = i;
    const Atom first = atoms[0];
    atoms[0] = atoms[best];
    atoms[best] = first;
}

// If every grid atom has a nonzero gain, only the 2M strongest are significant.
static int get_max_atom_count(const SolverView *view)
{
    return view->variances ? min_int(view->atom_count, 2 * view->estimate->row_count)
                           : view->atom_count;
}

static double complex get_gain(const Grouping *grouping, int atom, int subcarrier)
{
    return grouping->gains.items[get_matrix_offset(atom, subcarrier, grouping->atom_count)];
}

static double compute_atom_energy(const Grouping *grouping, int atom)
{
    double energy = 0;
    for (int s = 0; s < grouping->subcarrier_count; s++)
        energy += compute_abs_squared(get_gain(grouping, atom, s));
    return energy;
}

static void list_atoms(Grouping *grouping, const SolverView *view, double *powers)
{
    const int max_count = get_max_atom_count(view);
    int count = 0;
    for (int q = grouping->gains.first; q < view->atom_count; q += grouping->gains.stride) {
        powers[count] = compute_atom_energy(grouping, q);
        count += powers[count] > 0 && powers[count] < INFINITY;
    }
    const double energy_threshold =
        count > max_count ? select_nth_largest(powers, count, max_count) : 0;
    grouping->remaining_count = 0;
    for (int q = grouping->gains.first; q < view->atom_count; q += grouping->gains.stride) {
        const double energy = compute_atom_energy(grouping, q);
        if (energy > energy_threshold && energy < INFINITY && grouping->remaining_count < max_count)
            grouping->remaining[grouping->remaining_count++] =
                (Atom){view->locations[q], sqrt(energy), q};
    }
}

static SplitMatrix get_atom_column(const Grouping *grouping, const Atom *atom,
                                   const SplitMatrix *scratch, int slot)
{
    if (grouping->steering_vectors)
        return split_matrix_slice(grouping->steering_vectors, atom->index, 1);
    geometry_compute_steering(grouping->geometry, atom->location,
                              split_matrix_get_column(scratch, slot));
    return split_matrix_slice(scratch, slot, 1);
}

// `a` caches the column of `strongest`; a->data is nullptr until it is computed.
static bool is_coherent(const Grouping *grouping, const Atom *strongest, const Atom *atom,
                        SplitMatrix *a)
{
    const CoherenceBoundTable *bounds = &grouping->geometry->coherence_bound;
    const CoherenceClass coherence_class =
        coherence_bound_is_candidate_pair(bounds, strongest->location, atom->location)
            ? coherence_bound_classify_pair(bounds, strongest->location, atom->location,
                                            grouping->min_coherence)
            : COHERENCE_BELOW;
    if (coherence_class != COHERENCE_UNCERTAIN)
        return coherence_class == COHERENCE_ABOVE;
    double complex product = 0;
    *a = a->data ? *a : get_atom_column(grouping, strongest, &grouping->strongest_column, 0);
    const SplitMatrix b = get_atom_column(grouping, atom, &grouping->member_columns, 0);
    grouping->geometry->kernels->correlate_columns(split_matrix_get_column(a, 0), &b, &product);
    return compute_abs_squared(product) > square(grouping->min_coherence);
}

// Moves the strongest remaining atom and those coherent with it to `members`. The returned location
// is their mean, weighted by magnitude.
static EstimatedPath extract_group(Grouping *grouping)
{
    swap_strongest_to_front(grouping->remaining, grouping->remaining_count);
    const Atom strongest = grouping->members[0] = grouping->remaining[0];
    EstimatedPath group = {.atom_count = 1,
                           .location = strongest.location,
                           .gain = strongest.magnitude,
                           .previous_index = NONE,
                           .path = NONE};
    SplitMatrix a = {0};
    int remaining_count = 0;
    for (const Atom *atom = grouping->remaining + 1;
         atom < grouping->remaining + grouping->remaining_count; atom++) {
        if (!is_coherent(grouping, &strongest, atom, &a)) {
            grouping->remaining[remaining_count++] = *atom;
            continue;
        }
        grouping->members[group.atom_count++] = *atom;
        group.gain += atom->magnitude;
        group.location =
            location_interpolate(group.location, atom->location, atom->magnitude / group.gain);
    }
    grouping->remaining_count = remaining_count;
    return group;
}

// Adds a block of members to the signal, computing each steering vector once for all subcarriers.
static void add_members(const Grouping *grouping, const Atom *members, int count)
{
    SplitMatrix steered[AXPY_BATCH_SIZE];
    for (int i = 0; i < count; i++)
        steered[i] = get_atom_column(grouping, &members[i], &grouping->member_columns, i);
    for (int s = 0; s < grouping->subcarrier_count; s++) {
        AxpyAccumulator sum =
            axpy_create_accumulator(grouping->geometry->kernels, &grouping->signal, s);
        for (int i = 0; i < count; i++)
            axpy_add_term(&sum, get_gain(grouping, members[i].index, s),
                          split_matrix_get_column(&steered[i], 0));
        axpy_flush_terms(&sum);
    }
}

// Sets grouping->signal to the sum of the members, and returns its energy.
static double sum_members(const Grouping *grouping, int count)
{
    split_matrix_clear(&grouping->signal);
    for (int i = 0; i < count; i += AXPY_BATCH_SIZE)
        add_members(grouping, grouping->members + i, min_int(AXPY_BATCH_SIZE, count - i));
    return split_matrix_compute_energy(&grouping->signal);
}

// True if no further group can reach `min_gain`, because the remaining magnitudes within the
// coherence radius of any location sum to less than `min_gain`.
static bool is_remainder_noise(const Grouping *grouping, double min_gain)
{
    constexpr int MAX_BINS = 64;
    const Geometry *geometry = grouping->geometry;
    const double radius =
        coherence_bound_get_radius(&geometry->coherence_bound, 1 / geometry->array.r_min);
    const int bin_count = (int)clamp_double(2 / radius, 1, MAX_BINS);
    double sums[MAX_BINS] = {0};
    for (const Atom *atom = grouping->remaining;
         atom < grouping->remaining + grouping->remaining_count; atom++) {
        if (atom->magnitude >= min_gain || atom->location.u > 1 / geometry->array.r_min)
            return false;
        sums[clamp_int((int)((atom->location.cos + 1) * bin_count / 2), 0, bin_count - 1)] +=
            atom->magnitude;
    }
    for (int i = 0; i < bin_count; i++)
        if (sums[i] + sums[(i + 1) % bin_count] + sums[(i + 2) % bin_count] >= min_gain)
            return false;
    return true;
}

static int add_estimates(Grouping *grouping, int user, double min_gain, EstimatedPath *estimates)
{
    int count = 0;
    // M antennas resolve at most M paths, and further groups would cost O(Q²) on a large ring.
    for (int group_number = 1;
         grouping->remaining_count > 0 && group_number <= grouping->signal.row_count;
         group_number++) {
        if (group_number % 4 == 0 && is_remainder_noise(grouping, min_gain))
            break;
        EstimatedPath group = extract_group(grouping);
        const bool has_several_atoms = group.atom_count > 1; // a single atom needs no location fit
        if (group.gain < min_gain ||
            (has_several_atoms && sum_members(grouping, group.atom_count) < square(min_gain)))
            continue;
        double energy = square(group.gain);
        if (has_several_atoms)
            group.location =
                coherence_find_best_location(grouping->geometry, &grouping->signal, group.location,
                                             &grouping->fit_scratch, &energy);
        for (int i = 0; i < min_int(group.atom_count, MAX_MEMBER_ATOMS); i++) {
            swap_strongest_to_front(grouping->members + i, group.atom_count - i);
            group.members[i] = grouping->members[i].index;
        }
        group.user = user;
        group.gain = sqrt(energy / grouping->subcarrier_count);
        estimates[count++] = group;
    }
    return count;
}

typedef struct {
    ParallelLoop loop;
    const Observation *data;
    const SolverView *view;
    struct UserEstimates {
        Arena arena;
        EstimatedPaths estimates;
    } *users;
} UserLoop;

static void estimate_user_paths(ParallelLoop *loop, int k, int thread_index)
{
    (void)thread_index;
    const UserLoop *self = (const UserLoop *)loop;
    const SolverView *view = self->view;
    const int antenna_count = self->data->antenna_count;
    struct UserEstimates *user_result = &self->users[k];
    Arena scratch = {0};
    Grouping grouping = {
        .geometry = self->data->geometry,
        .steering_vectors = view->columns,
        .gains = solver_view_get_gains(view, self->data, k, 0),
        .atom_count = view->atom_count,
        .subcarrier_count = self->data->subcarrier_count,
        .min_coherence = view->one_atom_per_path ? single_atom_coherence : COHERENCE_THRESHOLD,
        .remaining = ARENA_NEW(&scratch, Atom, get_max_atom_count(view)),
        .members = ARENA_NEW(&scratch, Atom, get_max_atom_count(view)),
        .strongest_column = split_matrix_create(&scratch, antenna_count, 1),
        .member_columns = split_matrix_create(&scratch, antenna_count, AXPY_BATCH_SIZE),
        .signal = split_matrix_create(&scratch, antenna_count, self->data->subcarrier_count),
        .fit_scratch = split_matrix_create(&scratch, antenna_count, 4)};
    double *powers = ARENA_NEW(&scratch, double, view->atom_count + 1);
    if (!scratch.failed) {
        list_atoms(&grouping, view, powers);
        user_result->estimates.items =
            ARENA_NEW(&user_result->arena, EstimatedPath, grouping.remaining_count);
    }
    const double min_gain = observation_adjust_threshold(self->data, noise_deviations) *
                            sqrt(observation_get_gain_noise(self->data, k));
    if (user_result->estimates.items)
        user_result->estimates.count =
            add_estimates(&grouping, k, min_gain, user_result->estimates.items);
    arena_free(scratch);
}

EstimatedPaths estimate_paths(Arena *arena, const Observation *data, const SolverView *view,
                              ThreadPool *pool)
{
    Arena scratch = {0};
    UserLoop user_loop = {{estimate_user_paths},
                          data,
                          view,
                          ARENA_NEW(&scratch, struct UserEstimates, data->user_count)};
    const int user_count = user_loop.users ? data->user_count : 0;
    int count = 0;
    thread_pool_run(pool, &user_loop.loop, user_count);
    for (int k = 0; k < user_count; k++) {
        count += user_loop.users[k].estimates.count;
        scratch.failed |= !user_loop.users[k].estimates.items;
    }
    arena->failed |= scratch.failed;
    EstimatedPaths estimates = {ARENA_NEW(arena, EstimatedPath, count), 0};
    for (int k = 0; k < user_count; k++) {
        const EstimatedPaths user_result = user_loop.users[k].estimates;
        for (int i = 0; estimates.items && user_result.items && i < user_result.count; i++)
            estimates.items[estimates.count++] = user_result.items[i];
        arena_free(user_loop.users[k].arena);
    }
    arena_free(scratch);
    return estimates;
}

void estimated_paths_link_iterations(const EstimatedPaths *current, const EstimatedPaths *previous,
                                     const AntennaArray *array)
{
    const double max_distance = 0.75; // linking distance in beamwidths
    const double max_cos_distance = max_distance * array_get_beamwidth(array, COORDINATE_COS);
    int first = 0;
    for (EstimatedPath *estimate = current->items; estimate < current->items + current->count;
         estimate++) {
        double min_distance = max_distance;
        while (first < previous->count && previous->items[first].user < estimate->user)
            first++;
        for (int i = first; i < previous->count && previous->items[i].user == estimate->user; i++) {
            if (fabs(estimate->location.cos - previous->items[i].location.cos) > max_cos_distance)
                continue;
            const double distance =
                array_compute_beam_distance(array, estimate->location, previous->items[i].location);
            if (distance < min_distance) {
                min_distance = distance;
                estimate->previous_index = i;
            }
        }
    }
}

const EstimatedPath *estimated_paths_find_match(const EstimatedPaths *estimates, int path)
{
    for (int i = 0; path != NONE && i < estimates->count; i++)
        if (estimates->items[i].path == path)
            return &estimates->items[i];
    return nullptr;
}
