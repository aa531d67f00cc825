"""Mechanics and code rules: sections, design codes, and the statistics of loads and materials."""

from .codes import (
    ABA,
    ACI_318_05,
    ACI_318_89,
    ACI_318_99,
    AxialPhi,
    Code,
    MaterialFactors,
    StrainPhi,
    code,
)
from .laws import BLOCKS, Steel, StressBlock
from .section import Section
from .statistics import LOADS, Loads, Materials, Statistic, materials

__all__ = [
    "ABA",
    "ACI_318_05",
    "ACI_318_89",
    "ACI_318_99",
    "BLOCKS",
    "LOADS",
    "AxialPhi",
    "Code",
    "Loads",
    "MaterialFactors",
    "Materials",
    "Section",
    "Statistic",
    "Steel",
    "StrainPhi",
    "StressBlock",
    "code",
    "materials",
]
