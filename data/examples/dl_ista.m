function dl_ista(task_file, run_file)
% DL-ISTA in plain MATLAB or Octave. Copy and edit it, then compare it with the built-in method:
%
%     dlista --own 'sh matlab.sh dl_ista.m'
%     dlista compare --own 'sh matlab.sh dl_ista.m'
t = load(task_file);
x = t.positions;                  % M x 1 for a line, M x 2 for a plane
[M, S] = deal(size(x, 1), size(t.Y, 3));
Y = reshape(permute(t.Y, [1 3 2]), size(t.Y, 1), []);   % subcarriers become additional columns
P = kron(t.P, eye(S));
Phi = speye(M);
if isfield(t, 'Phi'), Phi = t.Phi; end
d = t.start_cos';
if isfield(t, 'start_up'), d = [d; t.start_up']; end
u = 1 ./ t.start_r';
has_far_field = isinf(t.r_max);   % if true, atoms move in u = 1/r; otherwise in r
[kappa, xx, combiner_weight] = deal(2 * pi / t.wavelength, sum(x.^2, 2), full(sum(abs(Phi).^2, 1)));
correlate_residual = @(H) Phi' * ((Phi * H * P - Y) * P');
G = zeros(numel(u), size(P, 1));
[previous_G, previous_objective, descent_count] = deal(G, Inf, 0);
for n = 1:t.iterations
    % The atoms A, and for each coordinate the real w with dA = j w A.
    xd = x * d;
    s = sqrt(1 - 2 * xd .* u + xx * u.^2);
    A = exp(-1i * kappa * (xx * u - 2 * xd) ./ (1 + s)) / sqrt(M);
    w_depth = -kappa * max(xx - xd.^2, 0) ./ (s .* (s + 1 - xd .* u));
    if ~has_far_field, w_depth = -w_depth .* u.^2; end
    w = cat(3, kappa * permute(x, [1 3 2]) ./ s, w_depth);

    % With --momentum, extrapolate the gains, and restart when the objective has risen.
    if isfield(t, 'momentum') && t.momentum && n > 1
        penalty = t.alpha * sum(sqrt(sum(reshape(abs(G.').^2, S, []), 1)));
        objective = norm(Phi * A * G * P - Y, 'fro')^2 / 2 + penalty;
        descent_count = (objective <= previous_objective) * (descent_count + 1);
        extrapolated = G + descent_count / (descent_count + 3) * (G - previous_G);
        [G, previous_G, previous_objective] = deal(extrapolated, G, objective);
    end

    % 1. A gradient step on the gains, and the soft threshold.
    B = G - t.mu * A' * correlate_residual(A * G);
    sizes = kron(sqrt(abs(B).^2 * kron(eye(size(t.P, 1)), ones(S, 1))), ones(1, S));
    G = B .* max(sizes - t.alpha * t.mu, 0) ./ max(sizes, realmin);

    % 2. Each atom moves by -delta * slope / curvature, and is clipped to the range.
    phase_gradient = imag(conj(A) .* (correlate_residual(A * G) * G'));
    slope = 2 * sum(w .* phase_gradient, 1);
    curvature = 2 * sum(combiner_weight' .* w.^2, 1) .* sum(abs(G * P).^2, 2)' / M;
    curvature(curvature == 0) = Inf;
    move = permute(-t.delta * slope ./ curvature, [3 2 1]);
    d = d + move(1:end-1, :);
    d = d ./ max(1, sqrt(sum(d.^2, 1)));
    if has_far_field, u = min(max(u + move(end, :), 0), 1 / t.r_min);
    else, u = 1 ./ min(max(1 ./ u + move(end, :), t.r_min), t.r_max); end

    run.gains(:, :, n) = G;
    [run.cos(:, n), run.up(:, n), run.r(:, n)] = deal(d(1, :)', d(end, :)', 1 ./ u');
end
% View 2 also plots each run.trace_NAME that you set, with one value per iteration.
[run.mu, run.delta] = deal(t.mu, t.delta);   % scalars, or one value per iteration
run.task_id = t.task_id;
save(run_file, '-struct', 'run', '-v6');
end
