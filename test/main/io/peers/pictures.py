"""PNG and JPEG as Pillow writes them, and TIFF as tifffile does."""
import os

import numpy as np
import tifffile
from PIL import Image, ImageCms, ImageOps

from cases import at, finish, random, reads, refuses

RGBA = random.integers(0, 256, (9, 14, 4)).astype('u1')
DEEP = random.integers(0, 65536, (9, 14)).astype('u2')


def saved(image, name, **options):
    image.save(at(name), **options)
    return at(name)


def tiff(name, values, **options):
    tifffile.imwrite(at(name), values, **options)
    return at(name)


colour = Image.fromarray(RGBA[..., :3])
reads(saved(colour.convert('L'), 'grey.png', dpi=(300, 300)), np.array(colour.convert('L')), spacing=[1, 1], origin=[0, 0])
reads(saved(Image.fromarray(DEEP), 'deep.png'), DEEP)
reads(saved(Image.fromarray(RGBA), 'alpha.PNG'), RGBA, channels=True)
reads(saved(Image.fromarray(RGBA[..., :2]), 'grey-alpha.png'), RGBA[..., :2], channels=True)
for extension in ['png', 'tif']:
    reads(saved(colour.quantize(16), f'palette.{extension}'), np.array(colour.quantize(16).convert('RGB')), channels=True)
    reads(saved(colour.convert('1'), f'bilevel.{extension}'), np.array(colour.convert('1').convert('L')))
for orientation in range(1, 9):
    exif = Image.Exif()
    exif[0x112] = orientation
    path = saved(colour.convert('L'), f'turned-{orientation}.jpg', exif=exif)
    reads(path, np.array(ImageOps.exif_transpose(Image.open(path))), tolerance=1)
reads(saved(colour, 'progressive.jpg', progressive=True, subsampling=0), np.array(Image.open(at('progressive.jpg'))), channels=True, tolerance=2)
for compression in ['tiff_lzw', 'packbits']:
    reads(saved(Image.fromarray(DEEP), f'{compression}.tif', compression=compression), DEEP)
    reads(saved(Image.fromarray(DEEP / np.float32(-7)), f'float-{compression}.tif', compression=compression), DEEP / np.float32(-7))
profile = ImageCms.ImageCmsProfile(ImageCms.createProfile('sRGB')).tobytes()
reads(saved(Image.fromarray(DEEP), 'wrong-profile.png', icc_profile=profile), DEEP)
reads(saved(colour, 'broken-profile.png', icc_profile=b'nonsense'), RGBA[..., :3], channels=True)
reads(tiff('private-tags.tif', DEEP, extratags=[(50838, 'I', 2, (1, 2), True), (65000, 's', 0, 'vendor', True)]), DEEP)
reads(tiff('two-channels.tif', RGBA[..., :2], photometric='minisblack', extrasamples=['unspecified']), RGBA[..., :2], channels=True)

STACK = random.uniform(-120, 120, (5, 20, 35))
for dtype in ['u1', 'i1', 'u2', 'i2', 'u4', 'i4', 'f2', 'f4', 'f8']:
    values = (np.abs(STACK) if dtype[0] == 'u' else STACK).astype(dtype)
    reads(tiff(f'{dtype}.tif', values[0], resolution=(300, 300)), values[0], spacing=[1, 1])
    reads(tiff(f'{dtype}-stack.tif', values, byteorder='>', compression='zlib', tile=(16, 16), bigtiff=True), values)
reads(tiff('predicted.tif', STACK.astype('i2'), compression='zlib', predictor=True), STACK.astype('i2'))
reads(tiff('predicted-big.tif', DEEP, byteorder='>', compression='zlib', predictor=True), DEEP)
DEEP_RGB = random.integers(0, 65536, (9, 14, 3)).astype('u2')
reads(tiff('deep-rgb.tif', DEEP_RGB, photometric='rgb'), DEEP_RGB, channels=True)
reads(tiff('profile.tif', DEEP_RGB, photometric='rgb', extratags=[(34675, 7, len(profile), profile, True)]), DEEP_RGB, channels=True)
reads(tiff('planar.tif', np.moveaxis(DEEP_RGB, 2, 0), photometric='rgb', planarconfig='separate'), DEEP_RGB, channels=True)
reads(tiff('white-is-zero.tif', RGBA[..., 0], photometric='miniswhite'), 255 - RGBA[..., 0])

HYPER = random.integers(0, 4096, (2, 5, 2, 6, 7)).astype('u2')
second = dict(values=np.moveaxis(HYPER[1], 1, -1), channels=True, options={'frame': 1}, spacing=[0.25, 0.5, 2])
reads(tiff('imagej.tif', HYPER, imagej=True, resolution=(4, 2), metadata=dict(axes='TZCYX', spacing=2, unit='mm')), **second)
sizes = dict(PhysicalSizeX=250, PhysicalSizeY=500, PhysicalSizeZ=2000)
reads(tiff('stack.ome.tif', HYPER.swapaxes(1, 2), metadata=dict(axes='TCZYX', **sizes)), **second)

tiff('mixed.tif', DEEP)
refuses(tiff('mixed.tif', DEEP[:4], append=True), 'different sizes')
os.truncate(tiff('cut.tif', STACK.astype('f4')), 9000)
refuses(at('cut.tif'), 'truncated')

finish()
