"""The loops over solid elements of any type: their matrices, their strains and their forces.

``size`` is a tuple with an item for each of an element's unknowns. Its length is part of its type,
so each loop is compiled for the elements that it meets, with all of its sizes known.
"""

import numpy as np

from ssi.kernel import Floats, Ints, kernel, leaf, lean_kernel

Size = tuple[int, ...]
_NEAR = 0.4  # of a point's least modulus: a tangent that has changed by less serves as it was


@leaf
def _counts(size: Size) -> tuple[int, int, int]:
    """Of unknowns, of stress points and of bending modes."""
    unknowns = len(size)
    return unknowns, 1 if unknowns <= 8 else unknowns // 4, 2 if unknowns == 8 else 0


@lean_kernel
def form(
    size: Size,
    elements: Ints,
    basis: Floats,
    volumes: Floats,
    moduli: Floats,
    tangent: Floats | None,
    bending: Floats,
    stiffness: Floats,
    forces: Floats,
) -> None:
    """From the ``tangent``; or else the isotropic ``moduli``, which also set ``bending``.

    ``forces`` is room for one element's D·B times its volume, in the shape of its basis.
    """
    unknowns, points, modes = _counts(size)
    for e in elements:
        for q in range(points):
            p, row, volume = e * points + q, 3 * q, volumes[e, q]
            if tangent is None:
                bulk, shear = moduli[p, 0], moduli[p, 1]
                bending[p] = 4 * bulk * shear / (bulk + shear)
                for b in range(unknowns):
                    mean = volume * bulk * (basis[e, row, b] + basis[e, row + 1, b])
                    half = volume * shear * (basis[e, row, b] - basis[e, row + 1, b])
                    forces[row, b] = mean + half
                    forces[row + 1, b] = mean - half
                    forces[row + 2, b] = volume * shear * basis[e, row + 2, b]
            else:
                for r in range(3):
                    d = tangent[p, r + r // 2]
                    for b in range(unknowns):
                        normal = d[0] * basis[e, row, b] + d[1] * basis[e, row + 1, b]
                        forces[row + r, b] = volume * (normal + d[3] * basis[e, row + 2, b])
        for row in range(3, 3 + modes):
            for b in range(unknowns):
                forces[row, b] = volumes[e, 0] * bending[e] * basis[e, row, b]
        for a in range(unknowns):
            for b in range(a if tangent is None else 0, unknowns):
                total = 0.0
                for row in range(3 * points + modes):
                    total += basis[e, row, a] * forces[row, b]
                stiffness[e, a, b] = total
                if tangent is None:
                    stiffness[e, b, a] = total


@lean_kernel
def stiffen(points: Ints, share: float, stiffest: Floats, tangent: Floats) -> None:
    """Adds that share of an isotropic stiffness, of the greatest size that each point has had."""
    for p in points:
        shear = share * max(stiffest[p], tangent[p, 2, 2]) / 3
        for row in range(3):
            for column in range(3):
                tangent[p, row, column] += shear * (3 if row == column else 1)
        tangent[p, 3, 3] += shear


@kernel
def stale(
    elements: Ints,
    per_element: int,
    tangent: Floats,
    bending: Floats,
    softest: Floats,
    formed_tangent: Floats,
    formed_bending: Floats,
) -> Ints:
    """The elements whose matrices are too far from their tangents, which are noted as formed.

    The others keep their fronts of the factorisation. ``softest`` is each point's least modulus.
    """
    found, count = np.empty(len(elements), np.int64), 0
    for e in elements:
        differs = abs(bending[e] - formed_bending[e]) > _NEAR * bending[e]
        for p in range(e * per_element, (e + 1) * per_element):
            change = 0.0
            for row in range(4):
                for column in range(4):
                    change += (tangent[p, row, column] - formed_tangent[p, row, column]) ** 2
            differs |= not change <= (_NEAR * softest[p]) ** 2
        if differs:
            found[count] = e
            count += 1
            formed_bending[e] = bending[e]
            for p in range(e * per_element, (e + 1) * per_element):
                for row in range(4):
                    for column in range(4):
                        formed_tangent[p, row, column] = tangent[p, row, column]
    return found[:count]


@leaf
def _strain(basis: Floats, e: int, row: int, moved: Floats, unknowns: int) -> float:
    total = 0.0
    for a in range(2, unknowns):
        total += basis[e, row, a] * moved[a]
    return total


@lean_kernel
def recover(
    size: Size,
    elements: Ints,
    nodes: Ints,
    basis: Floats,
    moduli: Floats,
    bending: Floats,
    displacement: Floats,
    strain: Floats,
    stress: Floats,
    mode_stress: Floats,
    moved: Floats,
) -> None:
    """The strain of a displacement, and its stress by the isotropic ``moduli``.

    ``moved`` is room for one element's unknowns.
    """
    unknowns, points, modes = _counts(size)
    for e in elements:
        # Relative to the first node, or a large settlement would drown a small strain.
        for a in range(2, unknowns):
            moved[a] = displacement[nodes[e, a // 2], a % 2] - displacement[nodes[e, 0], a % 2]
        for q in range(points):
            p = e * points + q
            along_x = strain[p, 0] = _strain(basis, e, 3 * q, moved, unknowns)
            along_y = strain[p, 1] = _strain(basis, e, 3 * q + 1, moved, unknowns)
            strain[p, 3] = _strain(basis, e, 3 * q + 2, moved, unknowns)
            bulk, shear = moduli[p, 0], moduli[p, 1]
            stress[p, 2] = (bulk - shear) * (along_x + along_y)
            stress[p, 0] = stress[p, 2] + 2 * shear * along_x
            stress[p, 1] = stress[p, 2] + 2 * shear * along_y
            stress[p, 3] = shear * strain[p, 3]
        for mode in range(modes):
            mode_stress[e, mode] = bending[e] * _strain(basis, e, 3 + mode, moved, unknowns)


@lean_kernel
def take_forces(
    size: Size,
    elements: Ints,
    nodes: Ints,
    basis: Floats,
    volumes: Floats,
    stress: Floats,
    mode_stress: Floats,
    nodal: Floats,
) -> None:
    """Takes off ``nodal`` the forces that these stresses balance."""
    unknowns, points, modes = _counts(size)
    for e in elements:
        for a in range(unknowns):
            force = 0.0
            for q in range(points):
                p = e * points + q
                normal = basis[e, 3 * q, a] * stress[p, 0] + basis[e, 3 * q + 1, a] * stress[p, 1]
                force += volumes[e, q] * (normal + basis[e, 3 * q + 2, a] * stress[p, 3])
            for mode in range(modes):
                force += volumes[e, 0] * basis[e, 3 + mode, a] * mode_stress[e, mode]
            nodal[nodes[e, a // 2], a % 2] -= force
