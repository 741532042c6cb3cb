/** The endings that suit each format of `mongereg export`. The first is the usual one. */
export const EXPORT_FORMATS = {
  itk: {
    endings: ['.nii.gz', '.nii', '.h5', '.hdf5', '.tfm', '.nrrd', '.mha'],
    help: 'The field as NIfTI, or in the ITK format that the name says.',
  },
  nrrd: { endings: ['.nrrd'], help: 'The field as NRRD.' },
  mha: { endings: ['.mha'], help: 'The field as MetaImage.' },
  h5: { endings: ['.h5', '.hdf5'], help: 'An ITK transform in HDF5, for 3D Slicer and ANTs.' },
  tfm: { endings: ['.tfm', '.txt'], help: 'An ITK transform as text. It is small for rigid and affine results.' },
  transformix: { endings: ['.txt'], help: 'A transformix parameter file, and beside it the field that it names.' },
  fsl: { endings: ['.mat', '.txt', '.fsl'], help: "A rigid or affine result as FLIRT's matrix." },
  niftyreg: { endings: ['.txt', '.mat'], help: "A rigid or affine result as NiftyReg's matrix." },
  lta: { endings: ['.lta'], help: "A rigid or affine result as FreeSurfer's LTA." },
  afni: { endings: ['.aff12.1D', '.1D', '.txt'], help: "A rigid or affine result as AFNI's matrix." },
  csv: { endings: ['.csv', '.txt'], help: 'A row for each voxel: position, displacement and Jacobian.' },
  'log-jacobian': {
    endings: ['.nii.gz', '.nii', '.nrrd', '.mha'],
    help: 'The natural logarithm of det Dφ, for morphometry.',
  },
  'mesh-svg': { endings: ['.svg'], help: 'The deformed mesh as a figure.' },
  'mesh-vtk': { endings: ['.vtk'], help: 'The deformed mesh, for ParaView.' },
  report: { endings: ['.html', '.htm'], help: 'One page with the figures and numbers.' },
};

export type ExportFormat = keyof typeof EXPORT_FORMATS;

/** Those that cannot hold a map that deforms. */
export const MATRIX_FORMATS: readonly ExportFormat[] = ['fsl', 'niftyreg', 'lta', 'afni'];
