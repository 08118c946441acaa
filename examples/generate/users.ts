import { Handler } from 'cdktf-stateful';
import { Construct } from 'constructs';
import { User, UserType } from './generated/user';

export function addUsers(scope: Construct): User {
  const resourceType = new UserType(scope, 'users', { handler: Handler.fromModule('user-handler.ts') });
  return new User(scope, 'alice', { resourceType, userName: 'alice', groups: ['staff'], homeAddress: { zipCode: '10115' } });
}
