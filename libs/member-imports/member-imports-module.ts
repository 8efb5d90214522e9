import { Module } from '@nestjs/common';
import { MembersModule } from '#libs/members';
import { PasswordsModule } from '#libs/passwords';
import { PlansModule } from '#libs/plans';
import { ImportWriter } from './import-writer.js';
import { MemberFiles } from './member-files.js';
import { MemberImports } from './member-imports.js';

@Module({
  imports: [MembersModule, PasswordsModule, PlansModule],
  providers: [ImportWriter, MemberFiles, MemberImports],
  exports: [MemberImports],
})
export class MemberImportsModule {}
