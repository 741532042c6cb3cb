"""`write FOLDER` makes series with nibabel, tifffile and pydicom. `read FILE...` prints what the first two read."""
import json
import sys

import nibabel as nib
import numpy as np
import tifffile

if sys.argv[1] == 'read':
    def described(path):
        if not path.endswith('.tif'):
            image = nib.load(path)
            header = {name: np.asarray(value).astype(str if value.dtype.kind == 'S' else float).tolist() for name, value in image.header.items()
                      if value.dtype.kind == 'S' or np.isfinite(value).all()}
            return dict(shape=[int(length) for length in image.shape], affine=image.affine.tolist(), header=header,
                        type=image.get_data_dtype().name, values=image.get_fdata().ravel('F').tolist())
        with tifffile.TiffFile(path) as file:
            series, tags = file.series[0], file.pages[0].tags
            pixel = [tags[name].value[1] / tags[name].value[0] for name in ('XResolution', 'YResolution') if name in tags]
            return dict(shape=series.shape, axes=series.axes, pixel=pixel, imagej=file.imagej_metadata,
                        photometric=int(file.pages[0].photometric), values=series.asarray().ravel().tolist())
    json.dump([described(path) for path in sys.argv[2:]], sys.stdout)
    sys.exit()

del sys.argv[1]
from cases import at
from dicom_files import image, save

# Indexed [frame, z, y, x], and each value is its own position in that order.
VALUES = np.arange(4 * 3 * 5 * 6).reshape(4, 3, 5, 6)
AFFINE = np.array([[0, -2, 0, 10], [1.5, 0, 0, -20], [0, 0, -3, 30], [0, 0, 0, 1]])

bold = nib.Nifti1Image(VALUES.T.astype('i2'), AFFINE)
bold.set_sform(AFFINE, 4)
bold.header.set_dim_info(freq=0, phase=1, slice=2)
bold.header.set_xyzt_units('mm', 'msec')
bold.header['pixdim'][4] = 720
for name, value in dict(slice_code=3, slice_start=1, slice_end=2, slice_duration=240, toffset=360, descrip='TE=30', cal_max=99).items():
    bold.header[name] = value
nib.save(bold, at('bold.nii.gz'))
nib.save(nib.Nifti1Image(VALUES[0].T.astype('i2'), AFFINE), at('volume.nii.gz'))
nib.save(nib.Nifti1Image(np.stack([VALUES.T, -VALUES.T], -1).astype('i2'), AFFINE), at('two-channels.nii.gz'))
ruined = VALUES.astype('f4')
ruined[1] = np.nan
nib.save(nib.Nifti1Image(ruined.T, AFFINE), at('ruined.nii'))

tifffile.imwrite(at('pages.tif'), VALUES.reshape(12, 5, 6).astype('u2'), photometric='minisblack', metadata=None)
tifffile.imwrite(at('stained.tif'), (VALUES % 251).transpose(0, 2, 3, 1).astype('u1'), imagej=True, resolution=(1 / 0.25, 1 / 0.4),
                 metadata=dict(axes='ZYXS', unit='micron', spacing=5))

for frame, z in np.ndindex(4, 3):
    placed = dict(ImagePositionPatient=[0, 0, 2.5 * z], ImageOrientationPatient=[1, 0, 0, 0, 1, 0], RepetitionTime=5)
    save(image(VALUES[frame, z].astype('i2'), AcquisitionTime=f'1159{50 + 2.5 * frame:.1f}', **placed), 'perfusion', f'{z}-{9 - frame}')
    if frame == 0:
        save(image(VALUES[0, z].astype('i2'), **placed), 'scan', str(z))
save(image(VALUES[:, 0].astype('i2'), NumberOfFrames=4, FrameTime=40), 'cine.dcm')
print('[]')
