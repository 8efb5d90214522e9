import QRCode from 'qrcode';
import type { Qr } from './slip.js';

export function qrOf(link: string): Qr {
  const { modules } = QRCode.create(link, { errorCorrectionLevel: 'M' });
  const { size } = modules;
  let path = '';
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const from = column;
      while (column < size && modules.get(row, column)) column++;
      if (column > from) path += `M${from} ${row}H${column}v1H${from}z`;
    }
  }
  return { size, path };
}
