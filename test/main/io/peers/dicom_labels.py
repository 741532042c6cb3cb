"""Segmentations that pydicom writes, and structure sets as plastimatch fills them or as their shapes dictate."""
import glob
import subprocess

import nibabel as nib
import numpy as np
from pydicom.pixel_data_handlers.numpy_handler import pack_bits
from scipy.spatial.transform import Rotation

from cases import at, finish, reads, refuses
from dicom_files import group, image, rounded, save

AXES = Rotation.from_euler('xyz', [20, -15, 30], degrees=True).as_matrix().T
STEPS = AXES * np.array([[0.7], [0.9], [2.5]])
ORIGIN = np.array([-40.0, 12.5, 300.0])
PLACED = dict(steps=STEPS, origin=ORIGIN)
K, J, I = np.mgrid[:9, :13, :15]
BODY = (abs(I - 7) < 7) & (abs(J - 6) < 5) & (K < 4)
LESION = (abs(I - 4) < 2) & (abs(J - 5) < 2) & ((K == 2) | (K > 6))
NAMES = {3: 'Körper', 300: 'Läsion'}
BOTH = np.where(LESION, 300, 3 * BODY)
NAMED = [dict(id=number, name=name) for number, name in NAMES.items()]


def segmentation(name, frames, kind='BINARY', measures={}, **attributes):
    """`frames` are (segment, slice, pixels)."""
    pixels = np.array([values for _, _, values in frames]).astype('<u2' if kind == 'LABELMAP' else 'u1')
    data = image(pixels, NumberOfFrames=len(frames), SegmentationType=kind, SpecificCharacterSet='ISO_IR 192',
                 Modality='SEG', SOPClassUID='1.2.840.10008.5.1.4.1.1.66.4', **attributes)
    if kind == 'BINARY':
        data.update(dict(BitsAllocated=1, BitsStored=1, HighBit=0, PixelData=pack_bits(pixels.ravel())))
    red = [round(65535 * share) for share in (0.5429, (80.8 + 128) / 255, (69.89 + 128) / 255)]
    data.SegmentSequence = [group(SegmentNumber=number, SegmentLabel=label, RecommendedDisplayCIELabValue=red)[0] for number, label in NAMES.items()]
    data.SharedFunctionalGroupsSequence = group(
        PixelMeasuresSequence=group(PixelSpacing=[0.9, 0.7], SliceThickness=2.5, **measures),
        PlaneOrientationSequence=group(ImageOrientationPatient=rounded(AXES[:2], 6)))
    data.PerFrameFunctionalGroupsSequence = [group(
        PlanePositionSequence=group(ImagePositionPatient=rounded(ORIGIN + k * STEPS[2])),
        SegmentIdentificationSequence=group(ReferencedSegmentNumber=number))[0] for number, k, _ in frames]
    return save(data, name)


def marked(masks):
    return [(number, k, mask[k]) for number, mask in masks.items() for k in reversed(range(9)) if mask[k].any()]


apart = segmentation('apart.dcm', marked({3: BODY & ~LESION, 300: LESION}))
reads(apart, BOTH, warns='^$', labels=[{**label, 'colour': [255, 0, 0]} for label in NAMED], **PLACED)
overlapping = segmentation('overlapping.dcm', marked({3: BODY, 300: LESION}))
reads(overlapping, np.stack([3 * BODY, 300 * LESION], -1), channels=True, warns='overlap .Läsion over Körper')
reads(overlapping, 3 * BODY, options={'series': 'Körper'}, warns='^$')
refuses(overlapping, 'no single segment "Leber"[^]*300: Läsion', {'series': 'Leber'})
fractions = marked({3: BODY * np.where(LESION, 49, 51), 300: LESION * 100})
reads(segmentation('fractional.dcm', fractions, 'FRACTIONAL', MaximumFractionalValue=100), BOTH, warns='from one half')
reads(segmentation('map.dcm', marked({1: BOTH}), 'LABELMAP'), BOTH, labels=NAMED, **PLACED)
reads(segmentation('ends.dcm', [(3, 0, BODY[0]), (300, 8, LESION[8])]), BOTH * (K % 8 == 0), **PLACED)

GRID = dict(size=[15, 13, 9], spacing=[0.7, 0.9, 2.5], origin=ORIGIN, direction=AXES.T)
reads(segmentation('lone.dcm', [(3, 1, BODY[1])]), (3 * BODY * (K == 1))[:3], options={'over': GRID}, **PLACED)

# Every second slice is marked. The stated spacing shows that, and so does the scan.
sparse = [(3, k, BODY[0]) for k in (0, 2, 4, 6)]
striped = (3 * BODY[0] * (K % 2 == 0))[:7]
reads(segmentation('sparse.dcm', sparse, measures=dict(SpacingBetweenSlices=2.5)), striped, warns='^$', **PLACED)
unspaced = segmentation('unspaced.dcm', sparse)
reads(unspaced, striped, options={'over': GRID}, warns='^$', **PLACED)
reads(unspaced, striped[::2], warns='2.5 mm thick and 5 mm apart')
reads(unspaced, striped[::2], options={'over': dict(GRID, spacing=[0.7, 0.9, 5])}, warns='^$')


def box(left, top, right, bottom, k, kind='CLOSED_PLANAR'):
    """Around the centres of those pixels."""
    corners = np.array([[left - 0.4, top - 0.4, k], [right + 0.4, top - 0.4, k], [right + 0.4, bottom + 0.4, k], [left - 0.4, bottom + 0.4, k]])
    return group(ContourGeometricType=kind, NumberOfContourPoints=4, ContourData=rounded(ORIGIN + corners @ STEPS, 2))[0]


def structure_set(name, contours):
    data = image(BODY[0], SOPClassUID='1.2.840.10008.5.1.4.1.1.481.3', Modality='RTSTRUCT', SpecificCharacterSet='ISO_IR 100')
    del data[0x00280000:0x00290000], data.PixelData
    data.StructureSetROISequence = [group(ROINumber=number, ROIName=NAMES.get(number, 'Wire'))[0] for number in contours]
    data.ROIContourSequence = [group(ReferencedROINumber=number, ContourSequence=own)[0] for number, own in contours.items()]
    return save(data, name)


outline = [box(1, 2, 13, 10, k) for k in range(4)]
lesion = [box(3, 4, 5, 6, k) for k in (2, 7, 8)]
hollow = structure_set('hollow.dcm', {3: [*outline, box(3, 4, 5, 6, 2)], 300: lesion, 5: [box(0, 0, 4, 4, 1, 'OPEN_PLANAR')]})
reads(hollow, BOTH, options={'over': GRID}, labels=NAMED, warns='left out: Wire', **PLACED)
reads(hollow, 300 * LESION, options={'over': GRID, 'series': '300'}, warns='^$')
turned = dict(size=[9, 15, 13], spacing=[2.5, 0.7, 0.9], origin=ORIGIN + 8 * STEPS[2], direction=np.array([-AXES[2], AXES[0], AXES[1]]).T)
reads(hollow, BOTH[::-1].transpose(1, 2, 0), options={'over': turned})
finer = dict(GRID, size=[15, 13, 27], spacing=[0.7, 0.9, 2.5 / 3], origin=ORIGIN - STEPS[2] / 3)
reads(hollow, BOTH.repeat(3, 0), options={'over': finer})


def within(left, top, right, bottom, slices):
    return (left <= I) & (I <= right) & (top <= J) & (J <= bottom) & np.isin(K, slices)


def beside_body(name, contours, expected, warns='^$'):
    path = structure_set(name, {3: [box(1, 1, 4, 4, k) for k in range(9)], 300: contours})
    reads(path, 3 * within(1, 1, 4, 4, range(9)) + 300 * expected, options={'over': GRID}, warns=warns)


# Each structure has planes of its own.
for offset in (0.08, -0.3, 0.45):
    beside_body(f'offset{offset}.dcm', [box(7, 7, 9, 9, k + offset) for k in (2, 3, 4)], within(7, 7, 9, 9, (2, 3, 4)))
beside_body('lone-offset.dcm', [box(7, 7, 9, 9, 5.1)], within(7, 7, 9, 9, 5))
beside_body('fine.dcm', [box(7, 7, 9, 9, k / 3) for k in range(5, 14)], within(7, 7, 9, 9, (2, 3, 4)))
beside_body('nodules.dcm', [box(7, 7, 9, 9, k) for k in (0, 1, 4, 7, 8)], within(7, 7, 9, 9, (0, 1, 4, 7, 8)))
beside_body('coarse.dcm', [box(7, 7, 9, 9, k) for k in (0.5, 2.5, 4.5, 6.5)], within(7, 7, 9, 9, range(8)), 'skip slices.*Läsion')
beside_body('outside.dcm', [box(7, 7, 9, 9, 20)], 0, 'no voxel.*Läsion')

# Contours in one plane.
left, right = within(6, 6, 10, 10, 1), within(9, 8, 13, 11, 1)
beside_body('united.dcm', [box(6, 6, 10, 10, 1), box(9, 8, 13, 11, 1)], left | right)
beside_body('repeated.dcm', [box(6, 6, 10, 10, 1)] * 2, left)
beside_body('cancelled.dcm', [box(6, 6, 10, 10, 1, 'CLOSEDPLANAR_XOR'), box(9, 8, 13, 11, 1, 'CLOSEDPLANAR_XOR')], left ^ right)
rings = [(8, 8, 8, 8, 1), (6, 6, 10, 10, 1), (7, 7, 9, 10, 1)]
beside_body('island.dcm', [box(*ring) for ring in rings], np.logical_xor.reduce([within(*ring) for ring in rings]))

refuses(structure_set('far.dcm', {5: [box(0, 0, 1e9, 4, 1)]}), 'nowhere near a patient')
refuses(structure_set('wire.dcm', {5: [box(0, 0, 4, 4, 1, 'OPEN_PLANAR')]}), 'no closed contours')

# plastimatch outlines a ball, and fills its own outlines.
ball = ((I - 7.2) ** 2 + (J - 6) ** 2 + 3 * (K - 4) ** 2 < 27).astype('u1')
nib.save(nib.Nifti1Image(ball.T, np.diag([-2.0, -2, 3, 1])), at('ball.nii'))
for arguments in (
    ['--input', at('ball.nii'), '--input-ss-img', at('ball.nii'), '--output-dicom', at('study', '')],
    ['--input', at('study', ''), '--output-labelmap', at('filled.nii')],
):
    subprocess.run(['plastimatch', 'convert', *arguments], check=True, capture_output=True)
filled = nib.load(at('filled.nii')).get_fdata().T
assert filled.sum() > 200
scan = dict(size=[15, 13, 9], spacing=[2, 2, 3], origin=[0, 0, 0], direction=np.eye(3))
reads(glob.glob(at('study', 'rtss*'))[0], filled > 0, options={'over': scan})
reads(at('study'), ball)

finish()
