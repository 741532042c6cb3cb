"""Prints how nibabel reads each file."""
import json
import sys

import nibabel as nib

json.dump([dict(
    shape=image.shape, type=str(image.get_data_dtype()), intent=int(image.header['intent_code']),
    sform=image.get_sform().tolist(), qform=image.get_qform().tolist(), values=image.get_fdata().ravel('F').tolist(),
) for image in map(nib.load, sys.argv[1:])], sys.stdout)
