function exercise(task_file, run_file)
% An exercise: implement DL-ISTA's two half-steps. These commands display and check the result:
%
%     dlista --own 'sh matlab.sh exercise.m'
%     dlista compare --own 'sh matlab.sh exercise.m'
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
for n = 1:t.iterations
    % The atoms A, and for each coordinate the real w with dA = j w A.
    xd = x * d;
    s = sqrt(1 - 2 * xd .* u + xx * u.^2);
    A = exp(-1i * kappa * (xx * u - 2 * xd) ./ (1 + s)) / sqrt(M);
    w_depth = -kappa * max(xx - xd.^2, 0) ./ (s .* (s + 1 - xd .* u));
    if ~has_far_field, w_depth = -w_depth .* u.^2; end
    w = cat(3, kappa * permute(x, [1 3 2]) ./ s, w_depth);

    % 1. Exercise: a gradient step on G with mu, and the soft threshold at alpha * mu.
    %    The gradient is A' correlate_residual(A G).

    % 2. Exercise: move each atom's d and r = 1/u by -delta * slope / curvature, and clip them.
    %    With J = (j w A) G P for one atom, slope = 2 Re<J, R> and curvature = 2 |J|^2.

    run.gains(:, :, n) = G;
    [run.cos(:, n), run.up(:, n), run.r(:, n)] = deal(d(1, :)', d(end, :)', 1 ./ u');
end
run.task_id = t.task_id;
save(run_file, '-struct', 'run', '-v6');
end
