"""Writes series and stacks with nibabel and tifffile, and describes what MongeReg made of them, as JSON."""
import json
import sys

import nibabel
import numpy
import tifffile
from scipy import ndimage

SHIFTS = [(0, 0, 0), (1.5, -0.5, 0.25), (-1, 2, -0.5), (0.5, 0.5, 0)]


def texture(shape):
    return 1000 + 4000 * ndimage.gaussian_filter(numpy.random.default_rng(1).normal(size=shape), 2)


def write(folder):
    scene = texture((48, 44, 24))
    frames = numpy.stack([ndimage.shift(scene, shift, mode="mirror") for shift in SHIFTS], -1)[4:-4, 4:-4, 2:-2]
    affine = numpy.diag([-2.0, -2.0, 3.0, 1.0])
    for name, values in (("bold", frames), ("echo", frames / 2), ("blank", frames * [1, 1, 0, 1]), ("volume", frames[..., 0])):
        image = nibabel.Nifti1Image(values.astype("float32"), affine)
        image.header.set_dim_info(0, 1, 2)
        image.header.set_xyzt_units("mm", "sec")
        image.header["slice_code"], image.header["toffset"], image.header["pixdim"][4] = 3, 1.5, 2.5
        image.to_filename(f"{folder}/{name}.nii.gz")
    labels = numpy.zeros(frames.shape[:3], "uint8")
    labels[10:20, 10:20, 5:10] = 4
    nibabel.Nifti1Image(labels, affine).to_filename(f"{folder}/labels.nii.gz")
    slide = numpy.clip(texture((120, 140)) / 8, 0, 255)
    sections = [slide[10 + 3 * k : 106 + 3 * k, 20 - 4 * k : 132 - 4 * k] for k in range(3)]
    colour = numpy.stack([numpy.stack([one, one / 2, 0 * one + 40], -1) for one in sections]).astype("uint8")
    metadata = {"axes": "ZYXS", "unit": "um", "spacing": 5}
    tifffile.imwrite(f"{folder}/sections.tif", colour, imagej=True, resolution=(2, 2), metadata=metadata)


def unrest(frames):
    """The spread between frames, as a share of that within one."""
    return float(frames.std(0).mean() / frames[0].std())


def describe(path):
    if path.endswith(".tif"):
        file = tifffile.TiffFile(path)
        values, (pixels, units) = file.asarray(), file.pages[0].tags["XResolution"].value
        about = {"shape": values.shape, "type": str(values.dtype), "resolution": pixels / units}
        inner = values[:, 12:-12, 12:-12].astype(float)
        return {**file.imagej_metadata, **about, "unrest": unrest(inner[..., 0]), "blue": inner[..., 2].mean()}
    image = nibabel.load(path)
    header, inner = image.header, numpy.moveaxis(image.get_fdata()[4:-4, 4:-4, 3:-3], -1, 0)
    return {
        "shape": image.shape,
        "zooms": [float(zoom) for zoom in header.get_zooms()],
        "timing": [*header.get_dim_info(), int(header["slice_code"]), float(header["toffset"])],
        "unrest": unrest(inner),
        "mean": inner.mean(),
    }


print(json.dumps({"write": write, "describe": describe}[sys.argv[1]](sys.argv[2])))
