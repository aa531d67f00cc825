"""The beam and the column in other libraries, each set up at its best, and in bare NumPy."""

import numpy as np
import openturns as ot
import pystra
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar
from concreteproperties.pre import add_bar
from sectionproperties.pre.library import rectangular_section
from structuralcodes.geometry import RectangularGeometry, add_reinforcement
from structuralcodes.materials.basic import ElasticPlasticMaterial, GenericMaterial
from structuralcodes.materials.constitutive_laws import UserDefined
from structuralcodes.sections import BeamSection

from tests.problems import bending

NAMES = ["B", "As", "fy", "fc", "b", "d", "MD", "ML"]
COVS = np.array([0.06, 0.02, 0.08, 0.18, 0.02, 0.025, 0.10, 0.25])
BARS = [
    (x, y)
    for y, xs in ((140, (-140, 0, 140)), (0, (-140, 140)), (-140, (-140, 0, 140)))
    for x in xs
]


def means(As):
    return np.array([1.01, As, 460, 27, 300, 540, 105e6, 80e6])


ot.TBB.Disable()  # one thread, as ours has
G = ot.SymbolicFunction(NAMES, ["(B*As*fy*(d - As*fy/(1.7*fc*b)) - MD - ML)/1e8"])


def _joint(As):
    special = {"fy": ot.LogNormalMuSigma, "fc": ot.LogNormalMuSigma, "ML": ot.GumbelMuSigma}
    return ot.JointDistribution(
        [
            special[name](m, m * v).getDistribution() if name in special else ot.Normal(m, m * v)
            for name, m, v in zip(NAMES, means(As), COVS, strict=True)
        ]
    )


def _nearest(As):
    standard = ot.ComposedFunction(G, _joint(As).getInverseIsoProbabilisticTransformation())
    solver = ot.AbdoRackwitz(ot.NearestPointProblem(standard, 0.0))
    solver.setStartingPoint([0.0] * 8)
    solver.run()
    return standard, solver.getResult().getOptimalPoint()


def openturns_form(As=1500):
    return _nearest(As)[1].norm()


def _simulate(function, law, experiment, block, blocks, cov):
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(function, ot.RandomVector(law)), ot.Less(), 0
    )
    ot.RandomGenerator.SetSeed(1)
    run = ot.ProbabilitySimulationAlgorithm(event, experiment)
    run.setBlockSize(block)
    run.setMaximumOuterSampling(blocks)
    run.setMaximumCoefficientOfVariation(cov)
    run.run()
    return run.getResult().getProbabilityEstimate()


def openturns_monte_carlo(n, block):
    return _simulate(G, _joint(1500), ot.MonteCarloExperiment(), block, n // block, 0.0)


def openturns_importance(cov, block):
    standard, point = _nearest(1500)
    experiment = ot.ImportanceSamplingExperiment(ot.Normal(point, [1.0] * 8))
    return _simulate(standard, ot.Normal(8), experiment, block, 10**6, cov)


def pystra_form(As=1500):
    laws = {"fy": pystra.Lognormal, "fc": pystra.Lognormal, "ML": pystra.Gumbel}
    model = pystra.StochasticModel()
    for name, m, v in zip(NAMES, means(As), COVS, strict=True):
        model.addVariable(laws.get(name, pystra.Normal)(name, m, m * v))
    form = pystra.Form(model, pystra.LimitState(lambda **x: bending(**x) / 1e8))
    form.run()
    return float(form.getBeta())


def numpy_monte_carlo(n, block=2**14):
    rng, m, failures = np.random.Generator(np.random.SFC64(1)), means(1500), 0
    zeta, scale = np.sqrt(np.log1p(COVS**2)), 20e6 * np.sqrt(6) / np.pi
    for start in range(0, n, block):
        u = rng.standard_normal((7, size := min(block, n - start)))
        x = [
            np.exp(np.log(m[i]) - zeta[i] ** 2 / 2 + zeta[i] * u[i])
            if i in (2, 3)
            else m[i] + m[i] * COVS[i] * u[i]
            for i in range(7)
        ]
        live = m[7] - np.euler_gamma * scale - scale * np.log(rng.standard_exponential(size))
        failures += np.count_nonzero(bending(*x, live) <= 0)
    return failures / n


def _beta1(fc):
    return float(np.clip(0.85 - (fc - 28) / 140, 0.65, 0.85))


def structuralcodes_moment(fc, fy, axial):
    """It does not deduct the concrete that the bars displace."""
    edge = -0.003 * (1 - _beta1(fc))
    block = UserDefined(
        [-0.003, edge - 1e-7, edge, 0, 1], [-0.85 * fc, -0.85 * fc, 0, 0, 0], eps_u=(-0.003, 1)
    )
    geometry = RectangularGeometry(400, 400, GenericMaterial(2400, block), concrete=True)
    steel = ElasticPlasticMaterial(200_000, fy, 7850, eps_su=0.05)
    for bar in BARS:
        geometry = add_reinforcement(geometry, bar, 20, steel)
    # Its quickest setting: a hundred fibres, and equilibrium to 1 kN.
    section = BeamSection(geometry, integrator="fiber", mesh_size=0.01)
    return abs(section.section_calculator.calculate_bending_strength(n=-axial, tol=1e3).m_y)


def concreteproperties_moment(fc, fy, axial):
    block = profiles.RectangularStressBlock(fc, 0.85, _beta1(fc), 0.003)
    concrete = Concrete("concrete", 2.4e-6, profiles.ConcreteLinear(30e3), "grey", block, 3.0)
    steel = SteelBar("steel", 7.85e-6, profiles.SteelElasticPlastic(fy, 200e3, 0.5), "black")
    geometry = rectangular_section(400, 400, material=concrete)
    for x, y in BARS:
        geometry = add_bar(geometry, np.pi * 100, steel, 200 + x, 200 + y)
    return ConcreteSection(geometry).ultimate_bending_capacity(n=axial).m_x
