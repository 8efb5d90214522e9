import { Module } from '@nestjs/common';
import { SitesModule } from '#libs/sites';
import { StaffModule } from '#libs/staff';
import { Assets } from './assets.js';
import { AssetsController } from './assets-controller.js';
import { Csrf } from './csrf.js';
import { Presenter } from './presenter.js';
import { ProblemPage } from './problem-page.js';
import { SwitcherPages } from './switcher-pages.js';
import { Visits } from './visit.js';

@Module({
  imports: [SitesModule, StaffModule],
  controllers: [AssetsController, SwitcherPages],
  providers: [Assets, Csrf, Presenter, ProblemPage, Visits],
  exports: [Csrf, Presenter, Visits],
})
export class ShellModule {}
