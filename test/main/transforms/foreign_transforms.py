"""Has nitransforms write one map in each program's format, and read back what MongeReg exports.

foreign_transforms.py write FOLDER    prints, for each pair of images, its files and where some points must go
foreign_transforms.py read FOLDER     prints the same points, taken through each exported file
"""
import json
import sys
from pathlib import Path

import nibabel as nb
import numpy as np
from nitransforms.io import afni, fsl, lta

mode, folder = sys.argv[1], Path(sys.argv[2])
FLIP = np.diag([-1.0, -1, 1, 1])
FORMATS = {'fsl': fsl.FSLLinearTransform, 'afni': afni.AFNILinearTransform, 'lta': lta.FSLinearTransformArray}
POINTS = np.array([[0, 0, 0, 1], [40, -30, 20, 1], [-35, 25, -45, 1], [10, 50, 30, 1]], float)


def placement(angles, steps, origin):
    return nb.affines.from_matvec(nb.eulerangles.euler2mat(*angles) @ np.array(steps), origin)


GRIDS = {
    'right': ((9, 8, 7), placement((0, 0, 0), np.diag([2, 3, 4]), [-9, -12, -11])),
    'left': ((8, 7, 9), placement((0, 0, 0), np.diag([-2.5, 2, 3]), [11, -7, -14])),
    'oblique-right': ((7, 9, 8), placement((0.3, -0.2, 0.1), np.diag([3, 2, 2.5]), [-8, -9, -6])),
    'oblique-left': ((8, 9, 6), placement((-0.1, 0.25, 0.2), [[0, 0, 4], [2, 0, 0], [0, -3, 0]], [-10, -8, 12])),
}
PAIRS = [('right', 'left'), ('left', 'oblique-right'), ('oblique-right', 'oblique-left'), ('oblique-left', 'right')]
MAP = placement((0.2, 0.1, -0.15), [[1.1, 0.05, 0], [0, 0.9, 0.02], [0, 0, 1.05]], [3, -2, 1.5])


def in_lps(ras):
    return (POINTS @ (FLIP @ ras @ FLIP).T)[:, :3].tolist()


images = {name: nb.Nifti1Image(np.ones(size, 'f4'), affine) for name, (size, affine) in GRIDS.items()}
cases = []
for template, reference in PAIRS:
    pair = {'moving': images[template], 'reference': images[reference]}
    for name, kind in FORMATS.items():
        stem = folder / f'{template}-to-{reference}-{name}'
        if mode == 'write':
            for side in template, reference:
                images[side].to_filename(folder / f'{side}.nii')
            # Its LTA writer records the two volumes the other way round, which a RAS-to-RAS matrix does not depend on.
            sides = {'moving': pair['reference'], 'reference': pair['moving']} if name == 'lta' else pair
            stem.write_text(kind.from_ras(MAP, **sides).to_string())
            ras = MAP
        else:
            ras = np.squeeze(kind.from_string(Path(f'{stem}-exported').read_text()).to_ras(**pair))
        case = {'template': template, 'reference': reference, 'format': name, 'file': str(stem)}
        cases.append({**case, 'points': POINTS[:, :3].tolist(), 'mapped': in_lps(ras)})
print(json.dumps(cases))
