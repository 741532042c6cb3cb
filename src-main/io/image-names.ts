// For listing and naming only: a reader goes by content.

const IMAGE_EXTENSION = /\.(nii|nii\.gz|hdr|hdr\.gz|nrrd|nhdr|mha|mhd|mgh|mgz|dcm|dcm\.gz|dicom|ima|tiff?|png|jpe?g)$/i;

/** False for the data files of detached headers, so that an image is counted once. */
export function isImageName(name: string): boolean {
  return IMAGE_EXTENSION.test(name);
}

export function imageStem(name: string): string {
  return name.replace(IMAGE_EXTENSION, '');
}
