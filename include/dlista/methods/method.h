// The interface that every estimator implements. The caller runs the loop: create_solver, then
// step_solver and get_solver_view in any order, then solver_destroy().
#ifndef DLISTA_METHODS_METHOD_H
#define DLISTA_METHODS_METHOD_H

#include "dlista/methods/common/rules.h"
#include "dlista/model/scene.h"
#include "dlista/util/platform.h"
#include "dlista/util/task.h"

// Settings that may change between steps.
typedef struct {
    double alpha, mu, delta;
    bool line_search, momentum;
    double beta; // momentum coefficient; a nonzero value overrides `momentum`
} Hyperparameters;

constexpr int MAX_CUSTOM_TRACES = 4;

// The NAME of each trace_NAME variable that an external estimator reports.
typedef struct {
    int count;
    char names[MAX_CUSTOM_TRACES][24];
} CustomTraceNames;

typedef struct Method Method;

typedef struct {
    const Method *method;
    const Observation *data;
    int pick_count;      // number of atoms that a greedy method selects per user
    bool shares_support; // a greedy method selects one set of atoms for all users
    int iteration_count; // iteration limit, for methods with READS_ITERATIONS
    int thread_count;    // maximum number of threads that process users in parallel
    // Rules that differ from the paper's, or nullptr. They outlive the solver.
    const Expression *threshold, *atom_update;

    // For a method that computes its entire run in create_solver().
    int path_count;   // L
    double bandwidth; // bandwidth in hertz, or 0
    ParameterList parameters;
    Hyperparameters hyperparameters;
    bool in_batch;       // one run of a batch; only the final iterate is used
    Task *launched_task; // see Method.launch_task
} Problem;

// Statistics of one iteration of a proximal method; all zero for other methods.
typedef struct {
    double data_term, penalty;       // ½‖A·G·P − y‖² and α·Σ|G|
    double gain_change, move_change; // change in F from each half-step
    double alpha, mu, delta;         // α, μ and δ of this iteration, averaged over the users
    double momentum;                 // extrapolation coefficient β
    double overshoot;                // μ·‖A·ΔG·P‖²/‖ΔG‖²; above 2 the gain step increases F
    double remaining_gain_fraction;  // estimated distance to the optimal gains, relative to ‖G‖
    // Root mean square displacements in direction and depth, weighted by the atoms' energy.
    double move_cos, move_depth;
    double predicted_move_change;            // first-order prediction of move_change
    double stability;                        // see Method.compute_stability; set by the caller
    double custom_traces[MAX_CUSTOM_TRACES]; // in the order of Solver.custom_traces
    bool omits_penalty; // the threshold is not the soft one, so the objective is the data term
} StepDiagnostics;

// The derivatives of F for one atom, with respect to depth instead of u.
typedef struct {
    CoordinateVector slope, curvature;
} AtomGradient;

// A solver's state, owned by the solver and valid until its next step. A matrix has a row for each
// atom, and a column for each user or for each user and subcarrier. With `interleaved_by_user`,
// atom q belongs only to user q mod K, and the matrices have only one user's columns.
typedef struct {
    const SplitMatrix *estimate; // Ĥ
    int atom_count, active_count;
    bool interleaved_by_user;
    const Location *locations;
    const SplitMatrix *columns;  // steering vectors, or nullptr if not stored
    const double complex *gains; // complex gains G; nullptr while all are zero
    const double *variances;     // CP-SBL's weights, else nullptr

    // The next four fields are nullptr unless the method has REPORTS_HALF_STEPS.
    const double *unthresholded_energies; // |g|² before the threshold
    const double *thresholds;             // threshold of each gain; nullptr if all equal αμ
    const Location *previous_locations;   // atom locations before the location step
    const AtomGradient *gradients;

    const char *phase; // name of a multi-phase method's current phase, or nullptr
    int phase_step;
    bool one_atom_per_path; // the method uses about one atom for each path
} SolverView;

// One user's gains on one subcarrier: items[q] for the atoms q = first, first + stride, ….
typedef struct {
    const double complex *items;
    int first, stride;
} GainColumn;

// Returns the gains of `user` on `subcarrier`; the index range is empty if view->gains is nullptr.
static inline GainColumn solver_view_get_gains(const SolverView *view, const Observation *data,
                                               int user, int subcarrier)
{
    const int column = (view->interleaved_by_user ? 0 : user * data->subcarrier_count) + subcarrier;
    return view->gains ? (GainColumn){view->gains + get_matrix_offset(0, column, view->atom_count),
                                      view->interleaved_by_user ? user : 0,
                                      view->interleaved_by_user ? data->user_count : 1}
                       : (GainColumn){nullptr, view->atom_count, 1};
}

// The first member of each method's workspace.
typedef struct {
    double objective;
    StepDiagnostics diagnostics;
    const Observation *data;
    Arena arena;
    ThreadPool *pool;
    int thread_count;
    double external_seconds;    // compute time of an external estimator; NaN if unknown
    const char *program_output; // tail of an external estimator's output, or nullptr
    const char *failed_rule;    // name of a rule that gave NaN from finite inputs, or nullptr
    CustomTraceNames custom_traces;
} Solver;

typedef enum { STEP_TAKEN, STEP_LAST, STEP_CONVERGED, STEP_FAILED } StepResult;

typedef struct {
    double bytes, operations; // estimated memory and operation count of a run
    double iterate_bytes;     // size of one stored iterate, in bytes
} CostEstimate;

// Bit flags for the settings, other than the scene, on which a method's results depend.
typedef enum : unsigned {
    READS_ALPHA = 1 << 0,
    READS_STEPS = 1 << 1, // μ and δ
    READS_LINE_SEARCH = 1 << 2,
    READS_MOMENTUM = 1 << 3,
    READS_ITERATIONS = 1 << 4,
    READS_PICKS = 1 << 5, // the pick count, and whether the users share a support
    READS_GRID = 1 << 6,
    READS_INITIALIZATION = 1 << 7,    // atom count and initial locations
    READS_SCHEDULED_CHANGES = 1 << 8, // hyperparameter changes during a run
    READS_PARAMETERS = 1 << 9,        // every --param, not only those that its rules name
    READS_GAIN_RULES = 1 << 10,       // beta and threshold
    READS_ATOM_RULE = 1 << 11,        // atom-update
} MethodInputFlags;

// Bit flags for the outputs of a method, in addition to its estimate and objective.
typedef enum : unsigned {
    REPORTS_TERMS = 1 << 0,       // the objective is F, with a data term and a penalty
    REPORTS_HALF_STEPS = 1 << 1,  // gain step and location step, with all StepDiagnostics
    REPORTS_TERMINATION = 1 << 2, // may stop before get_max_steps()
    REPORTS_DESCENT = 1 << 3,     // only an objective, which should decrease at each step
} MethodOutputFlags;

typedef enum { ATOMS_NONE, ATOMS_FREE, ATOMS_FROM_GRID, ATOMS_FIXED_ON_GRID } AtomKind;

// The formulas of one iteration, in the paper's notation, with a combiner Φ.
typedef struct {
    const char *gradient, *threshold, *move, *objective;
    const char *threshold_name;
} Formulas;

// An estimator's properties and operations. A method with additional data embeds this as its first
// member and recovers it from Problem.method. It must outlive its runs.
struct Method {
    const char *name, *title, *short_title;
    const char *objective_name;
    int revision; // incremented when the method's results change under the same name
    MethodInputFlags input_flags;
    MethodOutputFlags output_flags;
    AtomKind atom_kind;
    const char *dictionary_description; // short label for the angle-range plane, or nullptr
    const Formulas *formulas;           // iteration formulas; set with REPORTS_HALF_STEPS
    const Method *base;                 // the method of which this is a variant, or nullptr
    bool uses_far_field_grid;           // its grid has one ring, at an infinite range
    bool is_self_tuning;                // selects α, μ and δ automatically for each user
    bool accepts_recommendation;        // other settings may be evaluated automatically
    int (*get_max_steps)(const Problem *problem);
    CostEstimate (*estimate_cost)(const Problem *problem);
    // Starts the task that computes an external estimator's entire run, which must finish before
    // create_solver(). nullptr for built-in methods.
    Task *(*launch_task)(const Problem *problem, Error *error);
    Solver *(*create_solver)(const Problem *problem, Error *error);
    StepResult (*step_solver)(Solver *solver,
                              const Hyperparameters *hyperparameters); // does not allocate memory
    SolverView (*get_solver_view)(Solver *solver);
    // Returns μ·‖A_active‖²·‖P‖², which is expensive. nullptr if not applicable.
    double (*compute_stability)(const Solver *solver);

    // Returns a value that changes when the results could change with the same settings, such as
    // when an external estimator's file is modified. May be nullptr.
    uint64_t (*get_version_stamp)(const Method *method);
    Scene *scene; // the only scene that the method supports, or nullptr for any
};

// Returns the method whose functions compute `method`.
static inline const Method *method_get_base(const Method *method)
{
    return method->base ? method->base : method;
}

// Returns the version stamp of `method`, or 0 if it has none.
static inline uint64_t method_get_generation(const Method *method)
{
    return method->get_version_stamp ? method->get_version_stamp(method_get_base(method)) : 0;
}

static inline bool method_is_external(const Method *method)
{
    return method->launch_task != nullptr;
}

// Allocates a zeroed workspace of `size` bytes that begins with a Solver; nullptr if out of memory.
// Free it with solver_destroy().
Solver *solver_alloc_workspace(const Problem *problem, size_t size);
// Returns `solver` if all its allocations succeeded. Otherwise, or if `solver` is nullptr, destroys
// it, sets `error` and returns nullptr.
[[nodiscard]] Solver *solver_check_allocations(Solver *solver, Error *error);
// Creates the solver's thread pool for processing users in parallel, and returns its thread count.
int solver_create_thread_pool(Solver *solver, const Problem *problem);
// Frees `solver`, its arena and its thread pool. Accepts nullptr.
void solver_destroy(Solver *solver);

// Implements Method.get_max_steps for methods with READS_ITERATIONS.
int problem_get_iteration_count(const Problem *problem);

#endif
