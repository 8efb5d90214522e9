import { Column, DefaultNamingStrategy, Entity, PrimaryColumn, type ObjectLiteral } from 'typeorm';

export type EntityClass<T extends ObjectLiteral = ObjectLiteral> = new () => T;

/** Every entity that has been imported. The schema itself comes from the migrations alone. */
export const entities: EntityClass[] = [];

export function Table(name: string): (entity: EntityClass) => void {
  return (entity) => {
    Entity(name)(entity);
    entities.push(entity);
  };
}

export const Key = (type: 'text' | 'bigint' = 'text'): PropertyDecorator => PrimaryColumn(type);
export const Text = (): PropertyDecorator => Column('text');
/** A count, an amount or an instant. There is no boolean column: a nullable instant says both whether and when. */
export const Whole = (): PropertyDecorator => Column('bigint');
export const Json = (): PropertyDecorator => Column('simple-json');

export class SnakeCaseColumns extends DefaultNamingStrategy {
  override columnName(propertyName: string): string {
    return propertyName.replace(/[A-Z]/g, '_$&').toLowerCase();
  }
}

export function camelCase(column: string): string {
  return column.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}
