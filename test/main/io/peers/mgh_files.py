"""MGH as nibabel reads and writes it, and the formats that are refused with a converter."""
import gzip
import os
import shutil

import nibabel as nib
import numpy as np
from scipy.spatial.transform import Rotation

from cases import at, finish, random, reads, refuses

DATA = os.path.join(os.path.dirname(nib.__file__), 'tests/data')
TO_LPS = np.diag([-1, -1, 1])
TURN = Rotation.from_euler('xyz', [10, 170, -35], degrees=True).as_matrix()
VOLUME = random.uniform(0, 100, (7, 6, 5))


def written(name, values, spacing=(-0.8, 1.1, 3)):
    nib.save(nib.MGHImage(values, nib.affines.from_matvec(TURN * spacing, [5, -60, 22])), at(name))
    return at(name)


def as_nibabel_reads(path, frame=None):
    image = nib.load(path)
    values = image.get_fdata() if frame is None else image.get_fdata()[..., frame]
    reads(path, values.T, options=None if frame is None else {'frame': frame},
          steps=(TO_LPS @ image.affine[:3, :3]).T, origin=TO_LPS @ image.affine[:3, 3])


def holding(name, content):
    with open(at(name), 'wb') as file:
        file.write(content)
    return at(name)


for dtype in ['u1', 'i2', 'i4', 'f4']:
    as_nibabel_reads(written(f'{dtype}.mgh', VOLUME.astype(dtype)))
as_nibabel_reads(written('right-handed.mgz', VOLUME.astype('f4'), (0.8, 1.1, 3)))
as_nibabel_reads(written('frames.mgz', np.stack([VOLUME, -VOLUME], -1).astype('f4')), frame=1)
plain = open(at('u1.mgh'), 'rb').read()
reads(holding('unplaced.mgh', plain[:28] + bytes(2) + plain[30:]), VOLUME.astype('u1').T, warns='coronal', steps=[[1, 0, 0], [0, 0, -1], [0, -1, 0]])
refuses(holding('short.mgz', gzip.compress(plain[:400])), 'truncated')
refuses(holding('tensor.mgh', plain[:23] + b'\x06' + plain[24:]), 'MGH data type 6')

for name in ['tiny.mnc', 'minc2_4d.mnc', 'T1.PAR']:
    refuses(shutil.copy(os.path.join(DATA, name), at(name + '.renamed')), 'MINC.*mnc2nii' if 'mnc' in name else 'PAR/REC.*dcm2niix')
refuses(holding('zipped.mnc.gz', gzip.compress(open(os.path.join(DATA, 'tiny.mnc'), 'rb').read())), 'MINC')
refuses(os.path.join(DATA, 'phantom_EPI_asc_CLEAR_2_1.REC'), 'PAR/REC')
refuses(holding('zeiss', b'ZISRAWFILE' + bytes(500)), 'CZI.*bfconvert')
refuses(holding('nikon', b'\xda\xce\xbe\x0a' + bytes(500)), 'ND2.*bfconvert')
refuses(holding('leica', b'\x70\0\0\0\x45\1\0\0\x2a\xa0\0\0\0' + '<LMSDataContainerHeader'.encode('utf-16-le')), 'LIF.*bfconvert')
refuses(holding('old.nd2', b'\0\0\0\x0cjP  ' + bytes(500)), 'ND2')

finish()
