"""One true claim or more for each method of the search."""

from certificates import claim, sequence

A = sequence("a(n)", "n")
B = sequence("b(n, k)", "n, k")
HANOI = sequence("h(n)", "n >= 0", ("n = 0", "0"), ("n >= 1", "2*h(n - 1) + 1"))
PELL = sequence("p(n)", "n >= 0", ("n <= 1", "n"), ("n >= 2", "2*p(n - 1) + p(n - 2)"))
HISTORY = sequence("q(n)", "n >= 0", ("n = 0", "0"), ("n >= 1", "n + 1 + 2/n*Sum(q(k), (k, 0, n - 1))"))
PASCAL = sequence(
    "s(n, k)",
    "n >= 0, k",
    ("n = 0, k = 0", "1"),
    ("n = 0, k != 0", "0"),
    ("n >= 1", "s(n-1, k-1) + s(n-1, k)"),
)
POWERS = sequence("g(n, z)", "n >= 0", ("", "Sum(z^k, (k, 0, n))"))

METHODS = {
    "rational terms": ("Sum(1/(k*(k + 2)), (k, 1, n)) = 3/4 - (2*n + 3)/(2*(n + 1)*(n + 2))", "n >= 0"),
    "harmonic terms": ("Sum(H(k)/k, (k, 1, n)) = (H(n)^2 + H(n, 2))/2", "n >= 0"),
    "a convolution": ("Sum(H(k)/(n + 1 - k), (k, 1, n)) = H(n + 1)^2 - H(n + 1, 2)", "n >= 0"),
    "ranges that differ": (
        "Sum((-1)^k/(k*(n-k)), (k,1,n-1)) = (1 + (-1)^n)/n*Sum((-1)^k/k, (k,1,n-1))",
        "n >= 1",
    ),
    "a recurrence of order 1": ("Sum(k*C(n, k)^2, (k, 0, n)) = n*C(2*n, n)/2", "n >= 0"),
    "a recurrence of order 2": ("Sum(C(n, k)^3, (k, 0, n)) = Sum(C(n, k)^2*C(2*k, n), (k, 0, n))", "n >= 0"),
    "finite differences": ("Sum((-1)^k*C(n, k)*k^m, (k, 0, n)) = 0", "0 <= m < n"),
    "their diagonals": ("Sum((-1)^(n - k)*C(n, k)*k^(n + 1), (k, 1, n)) = n*(n + 1)!/2", "n >= 1"),
    "a reflected product": ("Product(k*(n + 1 - k), (k, 1, n)) = n!^2", "n >= 0"),
    "residue classes": ("Sum(floor(k/3), (k, 0, 3*n)) = n*(3*n - 1)/2", "n >= 0"),
    "a long period": ("Mod(n^5 - n, 30) = 0", "n"),
    "parity in the domain": ("Sum(k, (k, 1, n/2)) = n*(n + 2)/8", "n >= 0, Mod(n, 2) = 0"),
    "a minimum as a limit": ("Sum(C(m, k)*C(n, k), (k, 0, Min(m, n))) = C(m + n, n)", "m >= 0, n >= 0"),
    "negative indices": ("fibonacci(-n) = (-1)^(n + 1)*fibonacci(n)", "n"),
    "Fibonacci quotients": (
        "Sum((-1)^k/(fibonacci(k)*fibonacci(k + 1)), (k, 1, n)) = -fibonacci(n)/fibonacci(n + 1)",
        "n >= 0",
    ),
    "q-denominators": ("Sum(q^k/((1-q^k)*(1-q^(k+1))), (k,1,n)) = (1/(1-q) - 1/(1-q^(n+1)))/(1-q)", "n >= 0"),
    "unknown terms": ("Sum(k*(a(k + 1) - a(k)), (k, 0, n)) = n*a(n + 1) - Sum(a(k), (k, 1, n))", "n >= 0", A),
    "an exchange": ("Sum(b(k, j), (j, 1, k), (k, 1, n)) = Sum(b(k, j), (k, j, n), (j, 1, n))", "n >= 0", B),
    "a defined sequence": ("h(n) = 2^n - 1", "n >= 0", HANOI),
    "one of order 2": ("p(n + 1)*p(n - 1) - p(n)^2 = (-1)^n", "n >= 1", PELL),
    "strong induction": ("q(n) = 2*(n + 1)*(H(n + 1) - 1)", "n >= 0", HISTORY),
    "a wider hypothesis": ("s(n, k) = C(n, k)", "0 <= k <= n", PASCAL),
    "a derivative": ("g''(n, 1) = (n + 1)*n*(n - 1)/3", "n >= 0", POWERS),
}


def stated(text, domain, *sequences):
    return claim(text, domain, sequences)
