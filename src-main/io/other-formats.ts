// Formats that MongeReg knows but does not read, each with a program that converts it.
import { Unreadable } from './files/file-errors.js';

const TO_OME_TIFF = "Convert it with Bio-Formats' bfconvert to .ome.tif, or open it in Fiji and save it as TIFF";

const OTHERS = [
  {
    name: 'MINC',
    signature: /^(CDF|\x89HDF).*(minc-2\.0|MINC Version)/s,
    ending: /\.mnc(\.gz)?$/i,
    remedy: 'Convert it to NIfTI with mnc2nii',
  },
  {
    name: 'Philips PAR/REC',
    signature: /^# === DATA DESCRIPTION FILE/,
    ending: /\.(par|rec)$/i,
    remedy: 'Convert its .PAR file to NIfTI with dcm2niix',
  },
  { name: 'Zeiss CZI', signature: /^ZISRAWFILE/, ending: /\.czi$/i, remedy: TO_OME_TIFF },
  { name: 'Nikon ND2', signature: /^\xda\xce\xbe\n/, ending: /\.nd2$/i, remedy: TO_OME_TIFF },
  {
    name: 'Leica LIF',
    signature: /^p\p{Cc}{3}.{4}\*.{4}<\p{Cc}L\p{Cc}M\p{Cc}S/su,
    ending: /\.lif$/i,
    remedy: TO_OME_TIFF,
  },
];

/** For a file that no reader has taken. A .REC has no signature, so its name counts too. */
export function refuseOtherFormat(path: string, head: Buffer): void {
  const text = head.toString('latin1');
  const other = OTHERS.find(({ signature }) => signature.test(text)) ?? OTHERS.find(({ ending }) => ending.test(path));
  if (other) throw new Unreadable(`is a ${other.name} file, which MongeReg does not read. ${other.remedy}.`);
}
