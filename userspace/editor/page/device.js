// SPDX-License-Identifier: GPL-2.0-only
// The real chip, as opposed to the preview.
import { call, coalesced } from './api.js';
import { notify, notifyError } from './dialogs.js';
import { buttonById } from './dom.js';

export class Device {
  /** @param {() => number} variableD */
  constructor(variableD) {
    /** Whether the chip runs a program of ours that reads D. */
    this.followsD = false;
    this.sendD = coalesced(async () => {
      if (this.followsD) await call('set-d', { d: variableD() });
    });
    buttonById('stop').onclick = () => this.stop();
  }

  /**
   * @param {Design} design
   * @param {boolean} readsD
   */
  async load(design, readsD) {
    const button = buttonById('load');
    if (button.ariaBusy === 'true') return;
    button.ariaBusy = 'true';
    try {
      const report = await call('load', { design });
      this.followsD = readsD;
      await this.sendD().catch((error) => {
        this.followsD = false;
        report.warnings.push(`variable D was not set: ${error.message}`);
      });
      const verification = report.verified
        ? `${report.words_verified} words were read back from the chip and verified.`
        : 'Not verified, because this driver cannot read the chip back.';
      notify(report.verified && report.warnings.length === 0 ? 'done' : 'warning',
        `Running on ${report.device}`, [verification, ...report.warnings]);
      buttonById('stop').hidden = false;
    } catch (error) {
      notifyError('Could not load the device', error);
    }
    button.ariaBusy = 'false';
  }

  async stop() {
    try {
      await call('stop');
      this.followsD = false;
      buttonById('load').focus();
      buttonById('stop').hidden = true;
      notify('done', 'The engines have been stopped');
    } catch (error) {
      notifyError('Could not stop the device', error);
    }
  }
}
