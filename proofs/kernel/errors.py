"""How the kernel says no."""


class Rejected(Exception):
    """The certificate is not a proof. That says nothing about whether the claim is true."""
